import { Badge, Button, Card } from '@mantine/core';
import { Plus, TicketPercent } from 'lucide-react';
import { useData } from '../api/data.ts';
import { formatNumber } from '../format/numbers.ts';
import { Can } from '../session/roles.tsx';
import { type Column, DataTable, NameCell } from '../ui/data-table.tsx';
import { useDialog } from '../ui/dialogs.tsx';
import { Page } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { type Pool, Pools, pathOf, STATUSES } from './pool.ts';
import { PoolDialog } from './pool-dialog.tsx';

const COLUMNS: Column<Pool>[] = [
  {
    title: 'Pool',
    cell: (pool) => <NameCell name={pool.name} to={pathOf(pool)} detail={pool.slug} />,
  },
  {
    title: 'Status',
    cell: ({ status }) => <Badge color={STATUSES[status].color}>{STATUSES[status].label}</Badge>,
  },
  { title: 'Remaining', kind: 'number', cell: ({ remaining }) => formatNumber(remaining) },
  { title: 'Given', kind: 'number', cell: ({ given }) => formatNumber(given) },
  { title: 'Waiting', kind: 'number', cell: ({ waiting }) => formatNumber(waiting) },
];

export default function PoolsScreen() {
  const query = useData(Pools, {}, { live: true });
  const openDialog = useDialog();

  return (
    <Page
      title="Coupons"
      crumbs={[{ label: 'Data', to: '/start' }]}
      description="Pools of codes from your shop. Each message gets a code that nobody else does."
      actions={
        <Can>
          <Button
            leftSection={<Plus size={16} />}
            onClick={() => openDialog((close) => <PoolDialog onClose={close} />)}
          >
            New pool
          </Button>
        </Can>
      }
    >
      <Card padding={0}>
        <Loaded query={query}>
          {({ couponPools }) => (
            <DataTable
              label="Coupon pools"
              rows={couponPools.nodes}
              rowKey={({ id }) => id}
              columns={COLUMNS}
              empty={
                <Empty icon={TicketPercent} title="No coupon pools yet">
                  Make single-use codes in your shop, and then add them to a pool here.
                </Empty>
              }
            />
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
