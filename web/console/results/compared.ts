// Several messages' figures, side by side in a table.
import { graphql, type ResultOf } from '../api/graphql.ts';
import { formatAmount } from '../format/money.ts';
import { formatNumber, formatPercent } from '../format/numbers.ts';
import type { Column } from '../ui/data-table.tsx';

export const ComparedFigures = graphql(`
  fragment ComparedFigures on Results { delivered openRate clickRate converted unsubscribes revenue }
`);

type Figures = ResultOf<typeof ComparedFigures>;
type FigureColumn = Column<{ results: Figures; tracked?: readonly string[] }>;

const count = (title: string, field: keyof Figures): FigureColumn => ({
  title,
  kind: 'number',
  cell: ({ results }) => formatNumber(results[field]),
});

const rate = (title: string, field: keyof Figures, response: string): FigureColumn => ({
  title,
  kind: 'number',
  cell({ results, tracked }) {
    if (tracked && !tracked.includes(response)) return 'Not tracked';
    return results.delivered > 0 ? formatPercent(results[field]) : '–';
  },
});

export function comparedColumns(channel: string | undefined): FigureColumn[] {
  const isMail = channel === 'email';
  return [
    count('Delivered', 'delivered'),
    ...(isMail ? [rate('Opened', 'openRate', 'open')] : []),
    rate('Clicked', 'clickRate', 'click'),
    count('Converted', 'converted'),
    ...(isMail || channel === 'sms' ? [count('Unsubscribed', 'unsubscribes')] : []),
    { title: 'Revenue', kind: 'number', cell: ({ results }) => formatAmount(results.revenue) },
  ];
}
