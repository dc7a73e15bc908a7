import { Badge, Card, SegmentedControl, Text } from '@mantine/core';
import { BadgeCheck } from 'lucide-react';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { type Column, DataTable, NameCell } from '../ui/data-table.tsx';
import { Page } from '../ui/page.tsx';
import { useCursor } from '../ui/pager.tsx';
import { useSearchParam } from '../ui/search-param.ts';
import { Empty, Loaded } from '../ui/states.tsx';
import { Time } from '../ui/time.tsx';
import { type Approval, ApprovalDetail, KINDS, pathOfSubject } from './approval.ts';

const Approvals = graphql(
  `
    query Approvals($status: ApprovalStatus, $after: String) {
      approvals(status: $status, first: 25, after: $after) {
        nodes { ...ApprovalDetail }
        pageInfo { hasNextPage endCursor }
      }
    }
  `,
  [ApprovalDetail],
);

const STATUSES = {
  WAITING: <Badge color="yellow">Waiting</Badge>,
  APPROVED: <Badge color="green">Approved</Badge>,
  DECLINED: <Badge color="red">Declined</Badge>,
  CLOSED: <Badge color="gray">Closed</Badge>,
};

const said = (who: string, what: string | null) => (
  <>
    {who}
    {what && (
      <Text size="xs" c="dimmed" lineClamp={2} style={{ overflowWrap: 'anywhere' }}>
        {what}
      </Text>
    )}
  </>
);

const COLUMNS: Column<Approval>[] = [
  {
    title: 'What',
    cell: (row) => (
      <NameCell name={row.name} to={pathOfSubject(row)} detail={KINDS[row.kind].noun} />
    ),
  },
  { title: 'Asked by', cell: ({ createdBy, note }) => said(createdBy, note) },
  { title: 'When', cell: ({ createdAt }) => <Time value={createdAt} /> },
];

const OUTCOME: Column<Approval>[] = [
  { title: 'Status', cell: ({ status }) => STATUSES[status] },
  {
    title: 'By',
    cell: ({ status, updatedBy, answer }) => status !== 'WAITING' && said(updatedBy, answer),
  },
];

export default function ApprovalsScreen() {
  const [show, setShow] = useSearchParam('show');
  const showsAll = show === 'all';
  const { after, pager, reset } = useCursor();
  const query = useData(Approvals, { status: showsAll ? null : 'WAITING', after });

  const choice = (
    <SegmentedControl
      aria-label="Show"
      data={['Waiting', 'All']}
      value={showsAll ? 'All' : 'Waiting'}
      onChange={(value) => {
        reset();
        setShow(value === 'All' ? 'all' : null);
      }}
    />
  );
  const empty = (
    <Empty icon={BadgeCheck} title="Nothing waits for approval">
      A drafter asks on the page of an experience, a broadcast or a journey.
    </Empty>
  );
  return (
    <Page
      title="Approvals"
      description="What drafters have asked an editor to publish. Open one to review it."
      actions={choice}
    >
      <Card padding={0}>
        <Loaded query={query}>
          {({ approvals: { nodes, pageInfo } }) => (
            <>
              <DataTable
                label="Requests"
                rows={nodes}
                rowKey={({ id }) => id}
                columns={showsAll ? [...COLUMNS, ...OUTCOME] : COLUMNS}
                empty={empty}
              />
              {pager(pageInfo)}
            </>
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
