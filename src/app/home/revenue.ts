import { fromUnits, toUnits } from '../../domain/profile/money.ts';
import type { Period } from '../../domain/results/period.ts';
import type { Caller } from '../access/permissions.ts';
import { type ReportDeps, trend } from '../reports/reports.ts';
import { earnedByMessages } from '../results/earners.ts';
import type { ResultsDeps } from '../results/results.ts';
import type { Span } from './span.ts';

const REVENUE = { match: { event: 'purchase' }, measure: 'REVENUE', interval: 'DAY' } as const;

function sumOf(points: readonly { value: number }[]): number {
  return fromUnits(points.reduce((sum, { value }) => sum + toUnits(value), 0));
}

export async function revenueFigures(app: ReportDeps & ResultsDeps, caller: Caller, span: Span) {
  const byDay = ({ from, to }: Period) => trend(app, caller, { ...REVENUE, from, to });
  const days = await byDay(span);
  const total = sumOf(days);
  const fromMessages = await earnedByMessages(app, span);

  // Refunds of older orders can take the total below what messages earned.
  const isShare = total > 0 && fromMessages >= 0 && fromMessages <= total;
  return {
    total,
    previous: sumOf(await byDay(span.previous)),
    fromMessages,
    messageShare: isShare ? fromMessages / total : undefined,
    days,
  };
}
