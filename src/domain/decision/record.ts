import { UNNAMED } from '../common/currency.ts';
import type { Instant } from '../common/time.ts';
import type { Cells } from '../profile/cells.ts';
import { toUnits } from '../profile/money.ts';
import { netOfOrder } from '../profile/spending.ts';
import { Sums } from '../profile/sums.ts';
import type { Placement } from './events.ts';
import { COUNTED, type Conversion, type CountedKind, type Outcome } from './events.ts';

/** What came of a decision. Money is in the units of `toUnits`. */
export interface Aftermath {
  /** One bit for each of `COUNTED`. */
  readonly outcomes: number;
  /** The earlier of its `convert` outcome and its entry into the conversion audience. */
  readonly convertedAt: Instant | null;
  readonly statedValue: number | null;
  readonly enteredAt: Instant | null;
  readonly orderValue: number | null;
  readonly orderCurrency: string | null;
  readonly orderId: string | null;
}

/** A past decision, as results read it. */
export interface DecisionRecord extends Aftermath {
  readonly id: string;
  /** The profile id that names its stream, and its revision there. */
  readonly owner: string;
  readonly revision: number;
  /** The row of the profile that it belongs to now. */
  readonly person: number;
  readonly experienceId: string;
  readonly stageId: string | null;
  readonly campaignId: string | null;
  readonly cohort: string | null;
  readonly at: Instant;
  readonly withheld: 0 | 1;
}

export function placementOf(record: DecisionRecord): Placement {
  const { id, experienceId, stageId, campaignId } = record;
  return {
    decisionId: id,
    experienceId,
    stageId: stageId ?? undefined,
    campaignId: campaignId ?? undefined,
  };
}

const bitOf = (outcome: CountedKind) => 1 << COUNTED.indexOf(outcome);
const unitsOf = (value: number | undefined) => (value === undefined ? null : toUnits(value));

export function hasOutcome({ outcomes }: Pick<Aftermath, 'outcomes'>, kind: CountedKind): boolean {
  return (outcomes & bitOf(kind)) !== 0;
}

/**
 * A stated value and an order are taken for the same sale, so they never add up. A numbered order
 * counts as it now stands in the person's facts, after any refund or cancellation.
 */
export function revenueOf(
  { statedValue, orderValue, orderCurrency, orderId }: Aftermath,
  facts: () => Cells | undefined,
): Sums {
  if (statedValue !== null) return new Sums().add(UNNAMED, statedValue);

  const net = orderId === null ? undefined : netOfOrder(facts() ?? new Map(), orderId);
  if (net) return net;
  return orderValue === null ? new Sums() : new Sums().add(orderCurrency ?? UNNAMED, orderValue);
}

export function withOutcome<T extends Aftermath>(held: T, added: Outcome, at: Instant): T {
  if (hasOutcome(held, added.outcome)) return held;
  const outcomes = held.outcomes | bitOf(added.outcome);
  if (added.outcome !== 'convert') return { ...held, outcomes };

  const convertedAt = Math.min(held.convertedAt ?? at, at);
  return { ...held, outcomes, convertedAt, statedValue: unitsOf(added.value) };
}

export function withEntry<T extends Aftermath>(held: T, conversion: Conversion): T {
  if (held.enteredAt !== null) return held;
  const { time, value, currency: orderCurrency = null, orderId = null } = conversion;
  const convertedAt = Math.min(held.convertedAt ?? time, time);
  return {
    ...held,
    convertedAt,
    enteredAt: time,
    orderValue: unitsOf(value),
    orderCurrency,
    orderId,
  };
}
