import { Button, Group, Text } from '@mantine/core';
import { History } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useNavigate, useOutletContext, useSearchParams } from 'react-router';
import { mutate, useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { formatDateTime } from '../format/dates.ts';
import { isSame } from '../forms/merge.ts';
import { Changes } from '../history/history-screen.tsx';
import { Can } from '../session/roles.tsx';
import { confirmThen } from '../ui/confirm.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { UpdateJourney } from './actions.tsx';
import { FixedCanvas } from './canvas/canvas.tsx';
import { type Draft, type DraftInput, draftOf, draftValues } from './draft/draft.ts';
import { type Journey, JourneyDraft } from './journey.ts';

const JourneyAsOf = graphql(
  `
    query JourneyAsOf($id: ID!, $asOf: DateTime!) {
      journey(id: $id, asOf: $asOf) { ...JourneyDraft version updatedBy }
    }
  `,
  [JourneyDraft],
);

const Revert = graphql(`
  mutation RevertJourney($id: ID!, $version: Int!, $expected: Int!) {
    revertJourney(id: $id, version: $version, expectedVersion: $expected) { id }
  }
`);

export default function HistoryTab() {
  const journey = useOutletContext<Journey>();
  const [search] = useSearchParams();
  const asOf = search.get('asOf');
  const { id, version, published, publishedVersion } = journey;

  if (asOf) return <AsOf journey={journey} asOf={asOf} />;
  if (!search.has('published') || !published) {
    return (
      <Changes search={new URLSearchParams({ subject: id })} pastPath={`/journeys/${id}/history`} />
    );
  }
  const input = published as DraftInput;
  return (
    <Earlier
      key={publishedVersion}
      journey={journey}
      draft={draftValues(input)}
      revert={() => mutate(UpdateJourney, { id, version, input })}
    >
      This is what is published, as version {publishedVersion}.
    </Earlier>
  );
}

function AsOf({ journey, asOf }: { journey: Journey; asOf: string }) {
  const { id, version: expected } = journey;
  return (
    <Loaded query={useData(JourneyAsOf, { id, asOf })}>
      {({ journey: past }) =>
        past ? (
          <Earlier
            key={past.version}
            journey={journey}
            draft={draftOf(past)}
            revert={() => mutate(Revert, { id, version: past.version, expected })}
          >
            The draft on {formatDateTime(asOf)}, as {past.updatedBy} left it.
          </Earlier>
        ) : (
          <Empty icon={History} title="It did not exist yet at that time" />
        )
      }
    </Loaded>
  );
}

interface EarlierProps {
  journey: Journey;
  draft: Draft;
  revert(): Promise<unknown>;
  /** Says which it is. */
  children: ReactNode;
}

function Earlier({ journey, draft, revert, children }: EarlierProps) {
  const navigate = useNavigate();
  const question = {
    title: 'Make this the draft?',
    message: 'It undoes every edit since, which the history keeps. Nothing is published by it.',
    action: 'Revert',
  };
  async function revertAndShow(): Promise<void> {
    await revert();
    await navigate(`/journeys/${journey.id}`);
  }

  const toolbar = (
    <Group gap="xs">
      <Text flex="1 1 260px">{children}</Text>
      <Button component={Link} to="." variant="default" size="xs">
        All changes
      </Button>
      {!isSame(draft, draftOf(journey)) && (
        <Can to="draft">
          <Button size="xs" onClick={() => confirmThen(question, revertAndShow, 'Reverted.')}>
            Revert to this
          </Button>
        </Can>
      )}
    </Group>
  );
  return <FixedCanvas draft={draft} toolbar={toolbar} />;
}
