import { FUTURE_TOLERANCE_MS } from '../activity/normalize.ts';
import type { CurrencySettings } from '../common/currency.ts';
import type { Instant } from '../common/time.ts';
import { type DecisionRecord, type OrderCredit, worthOfConversion } from '../decision/record.ts';
import type { Cells } from '../profile/cells.ts';
import { Sums } from '../profile/sums.ts';
import { creditsWithin } from './credit.ts';

/** Where results get their money from. A person is named by their row. */
export interface RevenueSource {
  readonly settings: CurrencySettings & { readonly revenueWindowDays: number };
  factsOf(person: number): Cells | undefined;
  /** In log order. */
  decisionsOf(person: number): readonly DecisionRecord[];
}

export interface Earnings {
  readonly orders: number;
  readonly revenue: Sums;
}

/** A message in no stage has no audience to convert on, so an order converts it. */
export function conversionTimeOf(record: DecisionRecord, source: RevenueSource): Instant | null {
  if (record.stageId !== null || record.credits.length === 0) return record.convertedAt;
  const credits = creditsWithin(record, source.settings.revenueWindowDays);
  const times = credits.map(({ placedAt }) => placedAt).concat(record.convertedAt ?? []);
  return times.length > 0 ? Math.min(...times) : null;
}

/** What one delivery adds to its experience, and so to its stage and campaign. */
export function earningsOf(record: DecisionRecord, source: RevenueSource): Earnings {
  const credits = creditsWithin(record, source.settings.revenueWindowDays);
  const revenue = new Sums();
  for (const { net } of credits) revenue.addAll(new Sums(net));
  if (!earnsByConversion(record, credits) || isCountedElsewhere(record, source)) {
    return { orders: credits.length, revenue };
  }

  const worth = worthOfConversion(record, () => source.factsOf(record.person));
  const isOrder = record.orderValue !== null && worth.size > 0;
  return { orders: credits.length + Number(isOrder), revenue: revenue.addAll(worth) };
}

/** A stated value is taken for the same sale as a credited order, so the two never add up. */
function earnsByConversion(record: DecisionRecord, credits: readonly OrderCredit[]): boolean {
  if (record.convertedAt === null || record.kind === 'transactional') return false;
  return record.statedValue === null ? record.kind !== 'marketing' : credits.length === 0;
}

/** Within a campaign, an order is its message's, or else the last delivery's that it converted. */
function isCountedElsewhere(record: DecisionRecord, source: RevenueSource): boolean {
  if (record.orderValue === null) return false;
  const days = source.settings.revenueWindowDays;

  return source
    .decisionsOf(record.person)
    .filter(({ campaignId, withheld }) => campaignId === record.campaignId && !withheld)
    .some((other) => {
      const credits = creditsWithin(other, days);
      if (credits.some((credit) => isConvertedBy(record, credit))) return true;
      const isTwin =
        other.orderValue !== null &&
        other.enteredAt === record.enteredAt &&
        other.orderId === record.orderId;
      return isTwin && other.position > record.position && earnsByConversion(other, credits);
    });
}

/** An order with no id is known by its time. An entry has that of its arrival, if that is earlier. */
function isConvertedBy({ orderId, enteredAt }: DecisionRecord, order: OrderCredit): boolean {
  if (orderId !== null || order.orderId !== undefined) return orderId === order.orderId;
  const ahead = order.placedAt - (enteredAt ?? 0);
  return ahead >= 0 && ahead <= FUTURE_TOLERANCE_MS;
}
