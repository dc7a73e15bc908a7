import { graphql, type ResultOf } from '../../api/graphql.ts';
import { formatAmount } from '../../format/money.ts';
import { formatNumber } from '../../format/numbers.ts';

export const WholeOrder = graphql(`
  fragment WholeOrder on Order { id total currency cancelled lines { sku name quantity price } }
`);

type Order = ResultOf<typeof WholeOrder>;

const productOf = ({ name, sku }: Order['lines'][number]) => name ?? sku ?? 'An item';

export function describeOrder({ id, total, currency, cancelled, lines }: Order) {
  const amount = total === null ? '' : formatAmount(total, currency);
  const ofLines = lines.map((line, index) => {
    const price = line.price === null ? '' : ` at ${formatAmount(line.price, currency)}`;
    const text = `${formatNumber(line.quantity)} × ${productOf(line)}${price}`;
    return [`line ${index + 1}`, text] as const;
  });

  return {
    title: cancelled ? 'Cancelled order' : 'Bought',
    detail: [id && `Order ${id}`, amount, lines.map(productOf).join(', ')]
      .filter(Boolean)
      .join(' · '),
    facts: [...ofLines, ['total', amount] as const],
  };
}
