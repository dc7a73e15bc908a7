import { Alert, Anchor } from '@mantine/core';
import { Coins } from 'lucide-react';
import { Link } from 'react-router';

/** Names the currencies that a trend's points leave out, if there are any. */
export function LeftOut({ points }: { points: readonly { currenciesLeftOut: string[] }[] }) {
  const currencies = new Set(points.flatMap((point) => point.currenciesLeftOut));
  if (currencies.size === 0) return null;

  return (
    <Alert color="yellow" icon={<Coins size={18} />}>
      Amounts in {[...currencies].join(', ')} are left out, for want of a rate.{' '}
      <Anchor component={Link} to="/settings" c="inherit" underline="always">
        Set the rates
      </Anchor>
    </Alert>
  );
}
