import { Alert, Button, Group, Progress, Stack, Text } from '@mantine/core';
import { useEffect } from 'react';
import { useOutletContext } from 'react-router';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatNumber, formatPeople } from '../../format/numbers.ts';
import { isSame } from '../../forms/merge.ts';
import { Can } from '../../session/roles.tsx';
import { useAction } from '../../ui/action.ts';
import { Section } from '../../ui/section.tsx';
import { Loaded } from '../../ui/states.tsx';
import { type DraftInput, draftOf, draftValues } from '../draft/draft.ts';
import type { Journey } from '../journey.ts';
import { Findings } from './findings.tsx';
import { PeriodForm } from './period-form.tsx';
import { type Rehearsal, RehearsalDetail } from './rehearsal.ts';

const LastRehearsal = graphql(
  `query LastRehearsal($id: ID!) { journey(id: $id) { lastRehearsal { ...RehearsalDetail } } }`,
  [RehearsalDetail],
);

const Cancel = graphql(`mutation CancelRehearsal($id: ID!) { cancelRehearsal(id: $id) { id } }`);

const PROGRESS_INTERVAL_MS = 700;

export default function RehearsalTab() {
  const journey = useOutletContext<Journey>();
  const query = useData(LastRehearsal, { id: journey.id });
  const { data, refetch } = query;
  const rehearsal = data?.journey?.lastRehearsal;
  const isRunning = rehearsal?.status === 'RUNNING';

  useEffect(() => {
    if (!isRunning) return;
    const timer = setInterval(() => refetch({ cancelRefetch: false }), PROGRESS_INTERVAL_MS);
    return () => clearInterval(timer);
  }, [isRunning, refetch]);

  return (
    <Loaded query={query}>
      {() => (
        <>
          <Section
            title="Rehearse the draft on your history"
            description="See what it would have done, with each person as they were then. It sends and records nothing. It invents no opens or clicks, so its own messages go unopened."
          >
            {isRunning && <Running rehearsal={rehearsal} />}
            <Can to="draft">
              <div hidden={isRunning}>
                <PeriodForm id={journey.id} label={rehearsal ? 'Rehearse again' : 'Rehearse'} />
              </div>
            </Can>
            {!rehearsal && (
              <Text c="dimmed">It has not been rehearsed since Baton last started.</Text>
            )}
          </Section>
          {rehearsal && !isRunning && <Outcome journey={journey} rehearsal={rehearsal} />}
        </>
      )}
    </Loaded>
  );
}

function Running({ rehearsal: { id, peopleDone, peopleTotal } }: { rehearsal: Rehearsal }) {
  const { run, isBusy } = useAction(() => mutate(Cancel, { id }));
  return (
    <Group align="flex-end">
      <Stack gap={6} flex={1}>
        <Text role="status">
          It has been through {formatNumber(peopleDone)} of {formatPeople(peopleTotal)}.
        </Text>
        <Progress
          aria-label="Progress"
          size="lg"
          animated
          value={(100 * peopleDone) / (peopleTotal || 1)}
        />
      </Stack>
      <Can to="draft">
        <Button variant="default" loading={isBusy} onClick={() => run()}>
          Cancel
        </Button>
      </Can>
    </Group>
  );
}

function Outcome({ journey, rehearsal }: { journey: Journey; rehearsal: Rehearsal }) {
  const { id, status, error, peopleDone, peopleTotal } = rehearsal;
  const draft = draftValues(rehearsal.draft as DraftInput);
  if (status === 'FAILED') {
    return (
      <Alert color="red" title="The rehearsal failed">
        {error}
      </Alert>
    );
  }

  return (
    <>
      {status === 'CANCELLED' && (
        <Alert color="yellow" title="It was cancelled">
          These figures are of only {formatNumber(peopleDone)} of {formatPeople(peopleTotal)}.
        </Alert>
      )}
      {!isSame(draft, draftOf(journey)) && (
        <Alert color="yellow" title="The draft has changed since this rehearsal">
          What follows is of the draft as it was then.
        </Alert>
      )}
      <Findings key={id} rehearsal={rehearsal} draft={draft} />
    </>
  );
}
