// One date field against another: "more than 30 days after".
import { CalendarDay } from '../common/calendar-day.ts';
import type { FieldValue } from '../common/field.ts';
import { badInput } from '../common/refusal.ts';
import { DAY_MS, SECOND_MS } from '../common/time.ts';
import { isPlace, readerOf } from './place.ts';
import type { AnyOperator, Comparison, Place, Rule, Subject, Truth } from './rule.ts';
import { instantIn, numberIn } from './term.ts';

const DAYS_MAX = 36_600;

export interface DateGap extends Comparison {
  readonly left: Place;
  readonly operator: 'AFTER' | 'BEFORE';
  readonly right: readonly [Place];
}

export function isDateGap(rule: Rule): rule is DateGap {
  if (rule.type !== 'comparison' || !isPlace(rule.left)) return false;
  return rule.operator === 'AFTER' || rule.operator === 'BEFORE';
}

export function dateGap(left: Place, operator: AnyOperator, right: Place, days: unknown): DateGap {
  if (operator !== 'AFTER' && operator !== 'BEFORE') {
    throw badInput('operator', 'One date is compared with another by AFTER or BEFORE.');
  }
  const byDays = numberIn(days ?? 0);
  if (byDays === undefined || byDays < 0 || byDays > DAYS_MAX) {
    throw badInput('byDays', `The days between two dates must be a number from 0 to ${DAYS_MAX}.`);
  }
  return { type: 'comparison', left, operator, right: [right], ...(byDays > 0 && { byDays }) };
}

function secondsBetween(from: FieldValue, to: FieldValue, timeZone: string): number | undefined {
  // Two calendar days are whole days apart, also across a change of the clocks.
  const [start, end] =
    from instanceof CalendarDay && to instanceof CalendarDay
      ? [Date.parse(from.text), Date.parse(to.text)]
      : [instantIn(from, timeZone), instantIn(to, timeZone)];
  if (start === undefined || end === undefined) return undefined;
  return Math.floor(end / SECOND_MS) - Math.floor(start / SECOND_MS);
}

export function compileDateGap(rule: DateGap, timeZone: string): (subject: Subject) => Truth {
  const [readLeft, readRight] = [readerOf(rule.left), readerOf(rule.right[0])];
  const sign = rule.operator === 'AFTER' ? 1 : -1;
  const gapSeconds = ((rule.byDays ?? 0) * DAY_MS) / SECOND_MS;

  return (subject) => {
    const [left, right] = [readLeft(subject), readRight(subject)];
    if (left === undefined || right === undefined) return false;
    const seconds = secondsBetween(right, left, timeZone);
    return seconds === undefined ? undefined : sign * seconds > gapSeconds;
  };
}
