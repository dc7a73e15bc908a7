import { Button, Card, Drawer, Select, Text } from '@mantine/core';
import { Route } from 'lucide-react';
import { useState } from 'react';
import { useOutletContext } from 'react-router';
import { useData } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { formatDateTime } from '../../format/dates.ts';
import { countOf, formatNumber } from '../../format/numbers.ts';
import { RunPath, RunStatus, RunStory } from '../../people/profile/run-path.tsx';
import { PersonalData } from '../../session/personal-data.tsx';
import { type Column, DataTable, NameCell } from '../../ui/data-table.tsx';
import { useCursor } from '../../ui/pager.tsx';
import { NamedPerson, nameOf, PersonCell } from '../../ui/person-cell.tsx';
import { useSearchParam } from '../../ui/search-param.ts';
import { Empty, Loaded } from '../../ui/states.tsx';
import { Time } from '../../ui/time.tsx';
import { titleOf } from '../canvas/step-words.ts';
import { draftOf } from '../draft/draft.ts';
import type { Journey } from '../journey.ts';
import { RunStats } from './endings.tsx';

const JourneyRuns = graphql(
  `
    query JourneyRuns($id: ID!, $step: ID, $after: String) {
      journey(id: $id) {
        runs(first: 25, step: $step, after: $after) {
          nodes { ...RunStory profile { ...NamedPerson } }
          pageInfo { hasNextPage endCursor }
          totalCount
        }
      }
    }
  `,
  [RunStory, NamedPerson],
);

type Run = NonNullable<ResultOf<typeof JourneyRuns>['journey']>['runs']['nodes'][number];

function WhereCell({ run: { steps, ending, reason } }: { run: Run }) {
  const last = steps.at(-1);
  if (ending || !last) return <Text c="dimmed">{reason}</Text>;
  return <NameCell name={last.name} detail={last.until && `Until ${formatDateTime(last.until)}`} />;
}

const COLUMNS: Column<Run>[] = [
  { title: 'Person', cell: ({ profile }) => <PersonCell person={profile} /> },
  { title: 'For', cell: ({ trigger }) => trigger.key || '–' },
  { title: 'Status', cell: (run) => <RunStatus run={run} /> },
  { title: 'Where', cell: (run) => <WhereCell run={run} /> },
  { title: 'Started', cell: ({ trigger }) => <Time value={trigger.at} /> },
];

export default function PeopleTab() {
  return (
    <PersonalData>
      <RunsView />
    </PersonalData>
  );
}

function RunsView() {
  const journey = useOutletContext<Journey>();
  const [step, setStep] = useSearchParam('step');
  const { after, pager, reset } = useCursor();
  const query = useData(
    JourneyRuns,
    { id: journey.id, step, after },
    { live: true, keepPrevious: true },
  );
  const runs = query.data?.journey?.runs;
  const [opened, setOpened] = useState<Run>();
  // New runs may push it off the page while it is being read.
  const shown = runs?.nodes.find(({ id }) => id === opened?.id) ?? opened;

  const { steps } = draftOf(journey);
  const places = journey.counts.steps
    .filter(({ id, waiting }) => waiting > 0 || id === step)
    .map(({ id, waiting }) => {
      const title = steps[id] ? titleOf(steps[id]) : 'a step of an earlier version';
      return { value: id, label: `Waiting at ${title} (${formatNumber(waiting)})` };
    });
  const pathColumn: Column<Run> = {
    title: 'Path',
    kind: 'actions',
    cell: (run) => (
      <Button variant="default" size="xs" onClick={() => setOpened(run)}>
        Path and why
      </Button>
    ),
  };

  return (
    <>
      <RunStats counts={journey.counts} />
      <Select
        aria-label="Show"
        maw={320}
        allowDeselect={false}
        data={[{ value: '', label: 'All runs' }, ...places]}
        value={step ?? ''}
        onChange={(value) => {
          setStep(value);
          reset();
        }}
      />
      <Card padding={0}>
        <Loaded query={query}>
          {() => (
            <>
              <DataTable
                label="Runs"
                rows={runs?.nodes ?? []}
                rowKey={({ id }) => id}
                columns={[...COLUMNS, pathColumn]}
                empty={
                  <Empty
                    icon={Route}
                    title={step ? 'Nobody is waiting here' : 'Nobody has entered yet'}
                  />
                }
              />
              {runs && pager(runs.pageInfo, countOf(runs.totalCount, 'run'))}
            </>
          )}
        </Loaded>
      </Card>
      <Drawer
        opened={shown !== undefined}
        title={shown?.profile ? `The run of ${nameOf(shown.profile)}` : 'A run'}
        onClose={() => setOpened(undefined)}
      >
        {shown && <RunPath run={shown} />}
      </Drawer>
    </>
  );
}
