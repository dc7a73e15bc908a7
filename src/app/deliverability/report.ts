import { setImmediate as nextTurn } from 'node:timers/promises';
import { integerBetween } from '../../domain/catalog/input.ts';
import { getAny } from '../../domain/catalog/lookup.ts';
import { DAY_MS, type Instant } from '../../domain/common/time.ts';
import { type MailTally, NO_MAIL, sumOf } from '../../domain/deliverability/tally.ts';
import { startsIn } from '../../domain/results/period.ts';
import { type Caller, fewestShownTo } from '../access/permissions.ts';
import type { Basics, Reads } from '../services.ts';

export const DAYS_MAX = 366;
export const DOMAINS_LISTED = 25;

export interface ReportInput {
  readonly days: number;
  readonly connection?: string | null;
}

export interface Report {
  readonly total: MailTally;
  readonly days: readonly (MailTally & { readonly start: Instant })[];
  readonly domains: readonly (MailTally & { readonly domain: string | null })[];
}

export async function deliverabilityOf(
  app: Basics & Reads<'deliverability'>,
  caller: Caller,
  input: ReportInput,
): Promise<Report> {
  const catalog = app.read(caller);
  const count = integerBetween('days', input.days, 1, DAYS_MAX);
  const connectionId =
    input.connection == null
      ? null
      : getAny(catalog, 'connections', input.connection, 'connection').id;

  const now = app.clock.now();
  // A day more, since a change of the clocks makes one longer.
  const period = { from: now - count * DAY_MS, to: now + 1 };
  const starts = startsIn(period, 'DAY', catalog.settings.timeZone, DAYS_MAX + 2).slice(-count);

  const days: Report['days'][number][] = [];
  const byDomain = new Map<string, MailTally>();
  for (const [index, from] of starts.entries()) {
    const day = { from, to: starts[index + 1] ?? period.to };
    const rows = app.models.deliverability.tallies.byDomain(day, connectionId);
    days.push({ start: from, ...rows.reduce(sumOf, NO_MAIL) });
    for (const row of rows)
      byDomain.set(row.domain, sumOf(byDomain.get(row.domain) ?? NO_MAIL, row));
    await nextTurn();
  }
  return {
    total: days.reduce(sumOf, NO_MAIL),
    days,
    domains: largestOf(byDomain, fewestShownTo(caller)),
  };
}

/** A domain with fewer than `fewest` mails goes among the rest, since it may be one person's own. */
function largestOf(byDomain: ReadonlyMap<string, MailTally>, fewest: number): Report['domains'] {
  const ranked = [...byDomain]
    .map(([domain, tally]) => ({ domain, ...tally }))
    .sort((a, b) => b.sent - a.sent || (a.domain < b.domain ? -1 : 1));
  const common = fewest > 1 ? ranked.filter(({ sent }) => sent >= fewest) : ranked;
  const rest = ranked.splice(Math.min(common.length, DOMAINS_LISTED));
  return rest.length > 0 ? [...ranked, { domain: null, ...rest.reduce(sumOf, NO_MAIL) }] : ranked;
}
