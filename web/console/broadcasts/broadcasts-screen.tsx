import { Button, Card, Text } from '@mantine/core';
import { Plus, Send } from 'lucide-react';
import { Link } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { formatDateTime } from '../format/dates.ts';
import { formatAmount } from '../format/money.ts';
import { countOf, formatNumber, formatPercent } from '../format/numbers.ts';
import { Can } from '../session/roles.tsx';
import { ActionsMenu } from '../ui/actions-menu.tsx';
import { type Column, DataTable, NameCell } from '../ui/data-table.tsx';
import { DeletedList } from '../ui/deleted-list.tsx';
import { Page } from '../ui/page.tsx';
import { useSearchedPages } from '../ui/searched-pages.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { BroadcastItems, restoreBroadcast } from './actions.tsx';
import { BroadcastSummary } from './broadcast.ts';
import { BroadcastStatus } from './broadcast-status.tsx';
import { cronInWords } from './recurrence.ts';
import { audienceInWords } from './words.ts';

const Broadcasts = graphql(
  `
    query Broadcasts($search: String, $after: String) {
      broadcasts(first: 25, newestFirst: true, search: $search, after: $after) {
        nodes {
          ...BroadcastSummary
          experiences { vehicle { channel } }
          results { sent delivered openRate clickRate revenue }
        }
        pageInfo { hasNextPage endCursor }
        totalCount
      }
    }
  `,
  [BroadcastSummary],
);

const DeletedBroadcasts = graphql(`
  query DeletedBroadcasts {
    broadcasts(first: 1000, newestFirst: true, includeDeleted: true) { nodes { id name deletedAt } }
  }
`);

type Row = ResultOf<typeof Broadcasts>['broadcasts']['nodes'][number];

/** Its next time, or else its last, or else the one that is planned. */
function TimeCell({ broadcast: { nextAt, latest, schedule } }: { broadcast: Row }) {
  const time = nextAt ?? latest[0]?.scheduledAt ?? schedule?.at;
  const notes = [schedule?.cron && cronInWords(schedule.cron), schedule?.localTime && 'Local time'];
  return (
    <>
      <Text inherit style={{ whiteSpace: 'nowrap' }}>
        {time ? formatDateTime(time) : !schedule && '–'}
      </Text>
      <Text size="xs" c="dimmed">
        {notes.filter(Boolean).join('. ')}
      </Text>
    </>
  );
}

function figure(title: string, format: (results: Row['results'], row: Row) => string): Column<Row> {
  return { title, kind: 'number', cell: (row) => row.results.sent > 0 && format(row.results, row) };
}

const COLUMNS: Column<Row>[] = [
  {
    title: 'Broadcast',
    cell: (row) => (
      <NameCell
        name={row.name}
        to={`/broadcasts/${row.id}${row.status === 'DRAFT' ? '/edit' : ''}`}
        detail={`To ${audienceInWords(row)}`}
      />
    ),
  },
  { title: 'Status', cell: (row) => <BroadcastStatus broadcast={row} /> },
  { title: 'When', cell: (row) => <TimeCell broadcast={row} /> },
  figure('Delivered', ({ delivered }) => formatNumber(delivered)),
  figure('Opened', ({ openRate }, { experiences }) =>
    experiences[0]?.vehicle.channel === 'email' ? formatPercent(openRate) : '–',
  ),
  figure('Clicked', ({ clickRate }, { experiences }) =>
    // A text may count no clicks, and its rate is then not 0%.
    experiences[0]?.vehicle.channel === 'sms' && clickRate === 0 ? '–' : formatPercent(clickRate),
  ),
  figure('Revenue', ({ revenue }) => formatAmount(revenue)),
  {
    title: 'Actions',
    kind: 'actions',
    cell: (row) => (
      <Can to="draft">
        <ActionsMenu of={row.name}>
          <BroadcastItems broadcast={row} />
        </ActionsMenu>
      </Can>
    ),
  },
];

export default function BroadcastsScreen() {
  const { search, after, pager, searchBox } = useSearchedPages();
  const query = useData(Broadcasts, { search, after }, { live: true, keepPrevious: true });
  const all = useData(DeletedBroadcasts).data?.broadcasts.nodes ?? [];

  const empty = (
    <Empty icon={Send} title={search ? 'No broadcast has that name' : 'No broadcasts yet'}>
      {!search && 'A newsletter, a sale or a launch: write it, see who will get it, and send it.'}
    </Empty>
  );
  return (
    <Page
      title="Broadcasts"
      description="Messages to everyone in an audience, once or on a schedule."
      actions={
        <Can to="draft">
          <Button component={Link} to="/broadcasts/new" leftSection={<Plus size={16} />}>
            New broadcast
          </Button>
        </Can>
      }
    >
      {searchBox}
      <Card padding={0}>
        <Loaded query={query}>
          {({ broadcasts: { nodes, pageInfo, totalCount } }) => (
            <>
              <DataTable
                label="Broadcasts"
                rows={nodes}
                rowKey={({ id }) => id}
                columns={COLUMNS}
                empty={empty}
              />
              {pager(pageInfo, countOf(totalCount, 'broadcast'))}
            </>
          )}
        </Loaded>
      </Card>
      <DeletedList noun="broadcast" among={all} restore={restoreBroadcast} />
    </Page>
  );
}
