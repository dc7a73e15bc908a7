import { Button, Card } from '@mantine/core';
import { Plus, Workflow } from 'lucide-react';
import { Link } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { formatAmount } from '../format/money.ts';
import { countOf, formatNumber } from '../format/numbers.ts';
import { useAudienceNames } from '../forms/audience-select.tsx';
import { Can } from '../session/roles.tsx';
import { ActionsMenu } from '../ui/actions-menu.tsx';
import { type Column, DataTable, NameCell } from '../ui/data-table.tsx';
import { DeletedList } from '../ui/deleted-list.tsx';
import { Page } from '../ui/page.tsx';
import { useSearchedPages } from '../ui/searched-pages.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { JourneyItems, restoreJourney } from './actions.tsx';
import { triggerValues } from './draft/trigger.ts';
import { JourneySummary } from './journey.ts';
import { JourneyStatus } from './journey-status.tsx';
import { triggerInWords } from './words.ts';

const Journeys = graphql(
  `
    query Journeys($search: String, $after: String) {
      journeys(first: 25, newestFirst: true, search: $search, after: $after) {
        nodes {
          ...JourneySummary
          trigger { audience event { event filter } date { field offsetDays yearly at } product { change interest withinDays minDropPercent } }
          results { delivered revenue }
        }
        pageInfo { hasNextPage endCursor }
        totalCount
      }
    }
  `,
  [JourneySummary],
);

const DeletedJourneys = graphql(`
  query DeletedJourneys {
    journeys(first: 1000, newestFirst: true, includeDeleted: true) { nodes { id name deletedAt } }
  }
`);

type Row = ResultOf<typeof Journeys>['journeys']['nodes'][number];

function JourneyCell({ journey: { id, name, trigger } }: { journey: Row }) {
  const detail = triggerInWords(triggerValues(trigger), useAudienceNames());
  return <NameCell name={name} to={`/journeys/${id}`} detail={detail} />;
}

function figure(title: string, format: (row: Row) => string): Column<Row> {
  return { title, kind: 'number', cell: (row) => row.status !== 'DRAFT' && format(row) };
}

const COLUMNS: Column<Row>[] = [
  { title: 'Journey', cell: (row) => <JourneyCell journey={row} /> },
  { title: 'Status', cell: (row) => <JourneyStatus journey={row} /> },
  figure('In progress', ({ counts }) => formatNumber(counts.open)),
  figure('Started', ({ counts }) => formatNumber(counts.started)),
  figure('Delivered', ({ results }) => formatNumber(results.delivered)),
  figure('Revenue', ({ results }) => formatAmount(results.revenue)),
  {
    title: 'Actions',
    kind: 'actions',
    cell: (row) => (
      <Can to="draft">
        <ActionsMenu of={row.name}>
          <JourneyItems journey={row} />
        </ActionsMenu>
      </Can>
    ),
  },
];

export default function JourneysScreen() {
  const { search, after, pager, searchBox } = useSearchedPages();
  const query = useData(Journeys, { search, after }, { live: true, keepPrevious: true });
  const all = useData(DeletedJourneys).data?.journeys.nodes ?? [];

  const empty = (
    <Empty icon={Workflow} title={search ? 'No journey has that name' : 'No journeys yet'}>
      {!search &&
        'A welcome series, a cart reminder or a review request: draw it once, and it runs.'}
    </Empty>
  );
  return (
    <Page
      title="Journeys"
      description="Messages and waits that follow from what a person does, for each order or cart."
      actions={
        <Can to="draft">
          <Button component={Link} to="/journeys/new" leftSection={<Plus size={16} />}>
            New journey
          </Button>
        </Can>
      }
    >
      {searchBox}
      <Card padding={0}>
        <Loaded query={query}>
          {({ journeys: { nodes, pageInfo, totalCount } }) => (
            <>
              <DataTable
                label="Journeys"
                rows={nodes}
                rowKey={({ id }) => id}
                columns={COLUMNS}
                empty={empty}
              />
              {pager(pageInfo, countOf(totalCount, 'journey'))}
            </>
          )}
        </Loaded>
      </Card>
      <DeletedList noun="journey" among={all} restore={restoreJourney} />
    </Page>
  );
}
