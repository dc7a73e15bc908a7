// Several messages' figures, side by side in a table.
import { graphql, type ResultOf } from '../api/graphql.ts';
import { formatAmount } from '../format/money.ts';
import { formatNumber, formatPercent } from '../format/numbers.ts';
import type { Column } from '../ui/data-table.tsx';

export const ComparedFigures = graphql(`
  fragment ComparedFigures on Results { delivered openRate clickRate converted unsubscribes revenue }
`);

type Figures = ResultOf<typeof ComparedFigures>;
type FigureColumn = Column<{ results: Figures }>;

const count = (title: string, field: keyof Figures): FigureColumn => ({
  title,
  kind: 'number',
  cell: ({ results }) => formatNumber(results[field]),
});

const rate = (title: string, field: keyof Figures): FigureColumn => ({
  title,
  kind: 'number',
  cell: ({ results }) => (results.delivered > 0 ? formatPercent(results[field]) : '–'),
});

export function comparedColumns(isMail: boolean): FigureColumn[] {
  return [
    count('Delivered', 'delivered'),
    ...(isMail ? [rate('Opened', 'openRate')] : []),
    rate('Clicked', 'clickRate'),
    count('Converted', 'converted'),
    ...(isMail ? [count('Unsubscribed', 'unsubscribes')] : []),
    { title: 'Revenue', kind: 'number', cell: ({ results }) => formatAmount(results.revenue) },
  ];
}
