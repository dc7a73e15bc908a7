import { Alert, Anchor } from '@mantine/core';
import { Coins } from 'lucide-react';
import { Link } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { formatAmount } from '../format/money.ts';
import { formatPeople } from '../format/numbers.ts';

const SHOWN = 10;

const LeftOut = graphql(`
  query CurrenciesLeftOut { currenciesLeftOut { currency people amount } }
`);

/** Shows only when some are. */
export function CurrenciesLeftOut({ linksToSettings = false }) {
  const leftOut = useData(LeftOut, {}, { live: true }).data?.currenciesLeftOut ?? [];
  if (leftOut.length === 0) return null;

  return (
    <Alert
      color="yellow"
      icon={<Coins size={18} />}
      title="Left out of every sum, for want of a rate"
    >
      {leftOut.slice(0, SHOWN).map(({ currency, people, amount }) => (
        <div key={currency}>
          {currency}: {formatAmount(amount, currency)} from {formatPeople(people)}
        </div>
      ))}
      {leftOut.length > SHOWN && <div>And {leftOut.length - SHOWN} more</div>}
      {linksToSettings && (
        <Anchor component={Link} to="/settings" size="sm" c="inherit" underline="always">
          Set the currency and its rates
        </Anchor>
      )}
    </Alert>
  );
}
