// Which events a journey cares about: those that start a run, end one, or end a wait.
import { hash } from 'node:crypto';
import { type Activity, nameOf } from '../activity/activity.ts';
import { memoized } from '../catalog/memo.ts';
import { canonicalJson } from '../common/json.ts';
import { eventFieldOf, occurrencesOf } from '../profile/computed/occurrences.ts';
import { isCancellation } from '../profile/orders.ts';
import { compileRule } from '../rules/compile.ts';
import type { Rule } from '../rules/rule.ts';
import { fieldsIn } from '../rules/walk.ts';

export interface EventFilter {
  /** As it was written. */
  readonly filter: string | null;
  readonly rule: Rule;
  /** The account's when it was written, in which the rule's days start. */
  readonly timeZone: string;
}

export interface EventMatch extends EventFilter {
  /** A type, or a custom event's name. */
  readonly event: string;
}

export interface Awaited extends EventMatch {
  /** It must have the run's key. */
  readonly sameKey: boolean;
  /** It must be about the message that the run sent at this step. */
  readonly stepId: string | null;
}

/** Equal for matches that pick the same events. */
export const digestOf = memoized(({ event, rule, timeZone }: EventMatch) =>
  hash('sha256', canonicalJson([event, rule, timeZone]), 'base64url').slice(0, 12),
);

const compiled = memoized(({ rule, timeZone }: EventFilter) => {
  const paths = fieldsIn(rule);
  return {
    test: compileRule(rule, { timeZone, fieldOf: eventFieldOf }),
    isPerItem: paths.some((path) => path.startsWith('item.')),
    seesCancellations: paths.includes('transaction.cancelled'),
  };
});

/** A filter on items holds if it does for any one of them. */
export function passesFilter(filter: EventFilter, activity: Activity): boolean {
  const { test, isPerItem } = compiled(filter);
  const occurrences = occurrencesOf(activity, isPerItem, filter.timeZone);
  return occurrences.some((occurrence) => test.matches(occurrence, activity.time));
}

/** A cancellation is no purchase, unless the filter asks about it. */
export function isMatch(match: EventMatch, activity: Activity): boolean {
  if (match.event !== activity.type && match.event !== nameOf(activity)) return false;
  const cancels = activity.type === 'purchase' && isCancellation(activity);
  return (!cancels || compiled(match).seesCancellations) && passesFilter(match, activity);
}

/** What an event has at a journey's key. It is empty if the event has nothing there. */
export function keyIn(activity: Activity, path: string): string {
  const [occurrence] = occurrencesOf(activity, true, 'UTC');
  const value = occurrence?.field(path);
  if (value instanceof Date) return value.toISOString();
  return value === undefined || typeof value === 'object' ? '' : String(value);
}
