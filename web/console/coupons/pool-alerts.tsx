import { Alert, Anchor } from '@mantine/core';
import { TicketPercent } from 'lucide-react';
import { Link, useMatch } from 'react-router';
import { useData } from '../api/data.ts';
import { countOf } from '../format/numbers.ts';
import { type Pool, Pools, pathOf, STATUSES, waitingInWords } from './pool.ts';

const isNeeded = ({ usedBy, waiting }: Pool) => usedBy.length > 0 || waiting > 0;

function troubleOf(pool: Pool): string {
  if (pool.status === 'LOW') return `has ${countOf(pool.remaining, 'code')} left.`;
  const state = pool.status === 'EMPTY' ? 'is empty' : 'needs a check after the restore';
  return `${state}. ${waitingInWords(pool)}`;
}

/** Above every screen, while a pool that messages need is short of codes. */
export function PoolAlerts() {
  const query = useData(Pools, {}, { live: ({ couponPools }) => couponPools.nodes.some(isNeeded) });
  const isOnCoupons = useMatch('/start/coupons/*');
  if (isOnCoupons) return null;

  return query.data?.couponPools.nodes
    .filter((pool) => pool.status !== 'READY' && isNeeded(pool))
    .map((pool) => (
      <Alert
        key={pool.id}
        color={STATUSES[pool.status].color}
        mb="lg"
        icon={<TicketPercent size={18} />}
      >
        The coupon pool{' '}
        <Anchor component={Link} to={pathOf(pool)} c="inherit" underline="always" inherit>
          {pool.name}
        </Anchor>{' '}
        {troubleOf(pool)}
      </Alert>
    ));
}
