import type { FieldValue, Scalar } from '../common/field.ts';
import { type Instant, SECOND_MS } from '../common/time.ts';
import { termFor } from './condition.ts';
import { compileDateGap, isDateGap } from './date-gap.ts';
import { OPERATORS, truthWhenAbsent } from './operators.ts';
import { PATTERN_LENGTH_MAX } from './pattern.ts';
import { isPlace, isZeroWhenAbsent, readerOf } from './place.ts';
import type { AnyOperator, Comparison, Operand, Place, RuleEnv, Subject, Truth } from './rule.ts';
import { type Term, termOfValue } from './term.ts';

export type Evaluate = (subject: Subject, now: Instant) => Truth;

type Reader<T> = (subject: Subject, now: Instant) => T | undefined;

function isScalar(value: FieldValue): value is Scalar {
  return typeof value !== 'object' || value instanceof Date;
}

function valueReader(place: Place, env: RuleEnv): Reader<FieldValue> {
  const read = readerOf(place);
  return isZeroWhenAbsent(place, env.fieldOf) ? (subject) => read(subject) ?? 0 : read;
}

function leftReader({ left, operator }: Comparison, env: RuleEnv): Reader<FieldValue> {
  if (isPlace(left)) return valueReader(left, env);

  const { moment } = termFor(left, operator, env.timeZone);
  return moment?.slides ? (_subject, now) => new Date(moment.start(now)) : () => left;
}

/** Reads one operand of the right side. Only a list can take in a set's items or a map's keys. */
function termsReader(operand: Operand, { operator }: Comparison, env: RuleEnv): Reader<Term[]> {
  if (!isPlace(operand)) {
    const terms = [termFor(operand, operator, env.timeZone)];
    return () => terms;
  }

  const read = valueReader(operand, env);
  const isList = OPERATORS[operator].takes === 'list';

  return (subject, now) => {
    const value = read(subject, now);
    if (value === undefined) return isList ? [] : undefined;
    if (operator === 'GLOB' && String(value).length > PATTERN_LENGTH_MAX) return undefined;
    if (isScalar(value)) return [termOfValue(value, env.timeZone)];
    if (!isList) return undefined;
    return 'lat' in value ? [] : [...value.keys()].map((item) => termOfValue(item, env.timeZone));
  };
}

/** The right side differs from person to person, so the check is built for each. */
function compileAnyOperands(comparison: Comparison, env: RuleEnv): Evaluate {
  const { operator, right } = comparison;
  const readLeft = leftReader(comparison, env);
  const readers = right.map((operand) => termsReader(operand, comparison, env));

  return (subject, now) => {
    const value = readLeft(subject, now);
    const terms = readers.map((read) => read(subject, now));
    if (value === undefined || !terms.every((found) => found !== undefined)) {
      return truthWhenAbsent(operator);
    }
    return OPERATORS[operator].check(terms.flat(), env.timeZone)(value, now);
  };
}

/** What the operator says of a left side below, at and above the right one. */
function truthsBySign(operator: AnyOperator, valueAt: (sign: number) => Scalar): Truth[] {
  const check = OPERATORS[operator].check([termOfValue(valueAt(0), 'UTC')], 'UTC');
  return [-1, 0, 1].map((sign) => check(valueAt(sign), 0));
}

function secondOf(date: Date): number {
  return Math.floor(date.getTime() / SECOND_MS);
}

export function compileComparison(comparison: Comparison, env: RuleEnv): Evaluate {
  if (isDateGap(comparison)) return compileDateGap(comparison, env.timeZone);

  const evaluate = compileAnyOperands(comparison, env);
  const { operator, right } = comparison;
  const [only] = right;
  if (right.length > 1 || only === undefined || !isPlace(only)) return evaluate;

  // Between two numbers or two dates only their order counts, so no check need be built.
  const readLeft = leftReader(comparison, env);
  const readRight = valueReader(only, env);
  const ofNumbers = truthsBySign(operator, (sign) => sign);
  const ofDates = truthsBySign(operator, (sign) => new Date(sign * SECOND_MS));

  return (subject, now) => {
    const a = readLeft(subject, now);
    const b = readRight(subject, now);
    if (a === undefined) return truthWhenAbsent(operator);
    if (typeof a === 'number' && typeof b === 'number') return ofNumbers[Math.sign(a - b) + 1];
    if (a instanceof Date && b instanceof Date) {
      return ofDates[Math.sign(secondOf(a) - secondOf(b)) + 1];
    }
    return evaluate(subject, now);
  };
}
