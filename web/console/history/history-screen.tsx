import { Card, Stack } from '@mantine/core';
import { History } from 'lucide-react';
import { useSearchParams } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { Page } from '../ui/page.tsx';
import { useCursor } from '../ui/pager.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { ChangeCard, type Event, HistoryEvent } from './change-card.tsx';
import { HistoryFilters } from './history-filters.tsx';
import { useNames } from './names.ts';
import { isRecord, RecordCard } from './record-card.tsx';

const HistoryPage = graphql(
  `
    query HistoryPage(
      $subject: ID, $actor: String, $kinds: [String!], $since: DateTime, $until: DateTime, $after: String
    ) {
      history(
        subject: $subject, actorContains: $actor, kinds: $kinds, since: $since, until: $until
        includeRecords: true, wholeCommands: true, newestFirst: true, first: 100, after: $after
      ) {
        nodes { ...HistoryEvent }
        pageInfo { hasNextPage endCursor }
      }
    }
  `,
  [HistoryEvent],
);

/** Newest command first, and each one's events in the order in which they happened. */
function byCommand(newestFirst: readonly Event[]) {
  const commands = new Map<string, [Event, ...Event[]]>();
  for (const event of newestFirst) {
    const id = isRecord(event) ? event.cursor : event.correlationId;
    commands.set(id, [event, ...(commands.get(id) ?? [])]);
  }
  return [...commands];
}

export default function HistoryScreen() {
  const [search] = useSearchParams();

  return (
    <Page
      title="History"
      description="Who changed audiences, campaigns, journeys, broadcasts, settings and people, and when."
    >
      <HistoryFilters />
      <Changes key={search.toString()} search={search} />
    </Page>
  );
}

export function Changes({ search, pastPath }: { search: URLSearchParams; pastPath?: string }) {
  const nameOf = useNames();
  const { after, pager } = useCursor();
  const query = useData(
    HistoryPage,
    {
      subject: search.get('subject'),
      actor: search.get('actor'),
      kinds: search.has('kind') ? search.getAll('kind') : null,
      since: search.get('since'),
      until: search.get('until'),
      after,
    },
    { live: !after },
  );

  return (
    <Loaded query={query}>
      {({ history: { nodes, pageInfo } }) => (
        <Stack gap="sm">
          {byCommand(nodes).map(([id, events]) =>
            isRecord(events[0]) ? (
              <RecordCard key={id} record={events[0]} />
            ) : (
              <ChangeCard key={id} events={events} nameOf={nameOf} pastPath={pastPath} />
            ),
          )}
          {nodes.length === 0 && (
            <Card>
              <Empty icon={History} title="No change matches" />
            </Card>
          )}
          {pager(pageInfo)}
        </Stack>
      )}
    </Loaded>
  );
}
