import { UNNAMED } from '../common/currency.ts';
import type { Instant } from '../common/time.ts';
import type { Cells } from '../profile/cells.ts';
import { toUnits } from '../profile/money.ts';
import type { Amount } from '../profile/placed-orders.ts';
import { netOfOrder } from '../profile/spending.ts';
import { Sums } from '../profile/sums.ts';
import type { Delivery, Placement } from './events.ts';
import { COUNTED, type Conversion, type CountedKind, type Outcome } from './events.ts';

/** Bounds what a link that is followed again and again adds to the log. */
const CLICKS_MAX = 200;

/** A `remote` mail is one that its provider sends, to a list that Baton fills. */
export type MessageKind = 'marketing' | 'transactional' | 'remote';

export interface Click {
  readonly at: Instant;
  readonly position: string;
  readonly link?: string;
}

/** An order that a message earns, if the revenue window reaches `touchedAt` and not `clickedAt`. */
export interface OrderCredit {
  readonly orderId?: string;
  readonly placedAt: Instant;
  readonly net: readonly Amount[];
  /** The time of the click or the delivery that earns it. */
  readonly touchedAt: Instant;
  /** That of an earlier click, which outranks a delivery. */
  readonly clickedAt?: Instant;
}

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
  /** Only a message has these two. */
  readonly clicks: readonly Click[];
  readonly credits: readonly OrderCredit[];
}

/** A past decision, as results read it. */
export interface DecisionRecord extends Aftermath {
  readonly id: string;
  /** The profile id that names its stream, and its revision there. */
  readonly owner: string;
  readonly revision: number;
  readonly position: string;
  /** The row of the profile that it belongs to now. */
  readonly person: number;
  readonly experienceId: string;
  readonly stageId: string | null;
  readonly campaignId: string | null;
  readonly cohort: string | null;
  readonly at: Instant;
  readonly withheld: 0 | 1;
  readonly kind: MessageKind | null;
}

export function messageKindOf({ isTransactional, why, channel }: Delivery): MessageKind | null {
  if (isTransactional) return 'transactional';
  if (why) return why.trigger === 'send' ? 'marketing' : null;
  return channel === 'email' ? 'remote' : null;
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

export function isUndelivered(record: Pick<Aftermath, 'outcomes'>): boolean {
  return hasOutcome(record, 'bounce') || hasOutcome(record, 'block');
}

/** A decision takes each outcome once. A message takes each click, since the last earns orders. */
export function isNewOutcome(held: DecisionRecord, added: Outcome, at: Instant): boolean {
  if (!hasOutcome(held, added.outcome)) return true;
  if (added.link === undefined || held.clicks.length >= CLICKS_MAX) return false;
  return !held.clicks.some((click) => click.link === added.link && click.at === (added.time ?? at));
}

/**
 * A stated value and an order are taken for the same sale, so they never add up. A numbered order
 * counts as it now stands in the person's facts, after any refund or cancellation.
 */
export function worthOfConversion(
  { statedValue, orderValue, orderCurrency, orderId }: Aftermath,
  facts: () => Cells | undefined,
): Sums {
  if (statedValue !== null) return new Sums().add(UNNAMED, statedValue);

  const net = orderId === null ? undefined : netOfOrder(facts() ?? new Map(), orderId);
  if (net) return net;
  return orderValue === null ? new Sums() : new Sums().add(orderCurrency ?? UNNAMED, orderValue);
}

export function withOutcome(
  held: DecisionRecord,
  added: Outcome,
  { at, position }: Omit<Click, 'link'>,
): DecisionRecord {
  if (!isNewOutcome(held, added, at)) return held;
  const outcomes = held.outcomes | bitOf(added.outcome);
  if (added.outcome === 'click' && held.kind !== null) {
    const click = { at: added.time ?? at, position, link: added.link };
    return { ...held, outcomes, clicks: [...held.clicks, click] };
  }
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
