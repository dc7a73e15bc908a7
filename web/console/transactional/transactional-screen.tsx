import { Button, Card, Code } from '@mantine/core';
import { Plus, ReceiptText } from 'lucide-react';
import { Link } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { ExperienceStatus } from '../experiences/experience-status.tsx';
import { describe, ExperienceSummary } from '../experiences/summary.ts';
import { formatNumber } from '../format/numbers.ts';
import { Can, useCan } from '../session/roles.tsx';
import { type Column, DataTable, NameCell } from '../ui/data-table.tsx';
import { DeletedList } from '../ui/deleted-list.tsx';
import { Page } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Time } from '../ui/time.tsx';
import { restoreMessage } from './actions.ts';
import { MessageMenu } from './message-menu.tsx';

const TransactionalMessages = graphql(
  `
    query TransactionalMessages($seesPeople: Boolean!) {
      experiences(first: 1000, origin: CALL, includeDeleted: true) {
        nodes {
          ...ExperienceSummary slug deletedAt
          results { delivered }
          sends(first: 1) @include(if: $seesPeople) { nodes { queuedAt } }
        }
      }
    }
  `,
  [ExperienceSummary],
);

type Row = ResultOf<typeof TransactionalMessages>['experiences']['nodes'][number];

const COLUMNS: Column<Row>[] = [
  {
    title: 'Message',
    cell: (row) => (
      <NameCell name={row.name} to={`/transactional/${row.id}`} detail={describe(row)} />
    ),
  },
  { title: 'Name in calls', cell: ({ slug }) => <Code>{slug}</Code> },
  { title: 'Status', cell: (row) => <ExperienceStatus experience={row} /> },
  {
    title: 'Last call',
    cell: ({ sends }) =>
      sends && (sends.nodes[0] ? <Time value={sends.nodes[0].queuedAt} /> : 'Never'),
  },
  { title: 'Delivered', kind: 'number', cell: ({ results }) => formatNumber(results.delivered) },
  { title: 'Actions', kind: 'actions', cell: (row) => <MessageMenu message={row} /> },
];

export default function TransactionalScreen() {
  const seesPeople = useCan('seePeople');
  const query = useData(TransactionalMessages, { seesPeople }, { live: true });
  const messages = query.data?.experiences.nodes ?? [];

  return (
    <Page
      title="Transactional"
      description="Receipts, shipping notices and password resets, which your own server asks for. They go ahead of all marketing, and also to those who have opted out of it."
      actions={
        <Can>
          <Button component={Link} to="/transactional/new" leftSection={<Plus size={16} />}>
            New message
          </Button>
        </Can>
      }
    >
      <Card padding={0}>
        <Loaded query={query}>
          {() => (
            <DataTable
              label="Transactional messages"
              rows={messages.filter(({ deletedAt }) => !deletedAt)}
              rowKey={({ id }) => id}
              columns={COLUMNS.filter(({ title }) => seesPeople || title !== 'Last call')}
              empty={
                <Empty icon={ReceiptText} title="No transactional messages yet">
                  Write one here, and copy the call that sends it.
                </Empty>
              }
            />
          )}
        </Loaded>
      </Card>
      <DeletedList noun="message" among={messages} restore={restoreMessage} />
    </Page>
  );
}
