import { Alert, Anchor } from '@mantine/core';
import { TicketPercent } from 'lucide-react';
import { pathOf } from './pool.ts';

interface Shortage {
  readonly message: string;
  readonly pool: { readonly id: string };
}

/** For the review of a publish or a broadcast. */
export function CouponShortages({ shortages }: { shortages: readonly Shortage[] }) {
  return shortages.map(({ message, pool }) => (
    <Alert key={pool.id} color="yellow" icon={<TicketPercent size={18} />} title="Too few codes">
      {message}{' '}
      <Anchor href={pathOf(pool)} target="_blank" c="inherit" underline="always" inherit>
        Open the pool
      </Anchor>
    </Alert>
  ));
}
