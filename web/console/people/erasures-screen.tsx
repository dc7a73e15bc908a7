import { Badge, Card, Stack } from '@mantine/core';
import { Eraser } from 'lucide-react';
import { useData } from '../api/data.ts';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { formatDateTime } from '../format/dates.ts';
import { formatNumber } from '../format/numbers.ts';
import { type Column, DataTable, NameCell } from '../ui/data-table.tsx';
import { Page } from '../ui/page.tsx';
import { useCursor } from '../ui/pager.tsx';
import { Empty, Loaded } from '../ui/states.tsx';

const Erasures = graphql(`
  query Erasures($after: String) {
    erasures(first: 25, after: $after) {
      nodes { id complete requestedAt requestedBy providers { status connection { name } } }
      pageInfo { hasNextPage endCursor }
      totalCount
    }
  }
`);

type Erasure = ResultOf<typeof Erasures>['erasures']['nodes'][number];

function leftToCheck({ providers }: Erasure): string {
  const byHand = providers.filter(({ status }) => status === 'BY_HAND');
  return [...new Set(byHand.map(({ connection }) => connection.name))].join(', ');
}

const COLUMNS: readonly Column<Erasure>[] = [
  {
    title: 'Asked for',
    cell: ({ id, requestedAt }) => (
      <NameCell name={formatDateTime(requestedAt)} to={`/people/erasures/${id}`} detail={id} />
    ),
  },
  { title: 'By', cell: ({ requestedBy }) => requestedBy },
  {
    title: 'In Baton',
    cell: ({ complete }) =>
      complete ? <Badge color="green">Complete</Badge> : <Badge color="yellow">Under way</Badge>,
  },
  { title: 'To do by hand at', cell: leftToCheck },
];

export default function ErasuresScreen() {
  const { after, pager } = useCursor();
  const query = useData(Erasures, { after }, { keepPrevious: true, live: true });

  return (
    <Page
      title="Erasures"
      crumbs={[{ label: 'People', to: '/people' }]}
      description="Baton no longer knows whom each was for. Note its reference with the person's request."
    >
      <Card padding={0}>
        <Loaded query={query}>
          {({ erasures: { nodes, pageInfo, totalCount } }) => (
            <Stack>
              <DataTable
                label="Erasures"
                rows={nodes}
                rowKey={({ id }) => id}
                columns={COLUMNS}
                empty={<Empty icon={Eraser} title="Nobody has been erased" />}
              />
              {pager(pageInfo, `${formatNumber(totalCount)} erasures`)}
            </Stack>
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
