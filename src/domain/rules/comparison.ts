import type { FieldValue, Scalar } from '../common/field.ts';
import type { Instant } from '../common/time.ts';
import { termFor } from './condition.ts';
import { OPERATORS, truthWhenAbsent } from './operators.ts';
import { PATTERN_LENGTH_MAX } from './pattern.ts';
import { isPlace, isZeroWhenAbsent, readerOf } from './place.ts';
import type { Comparison, Operand, Place, RuleEnv, Subject, Truth } from './rule.ts';
import { type Term, termOfValue } from './term.ts';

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

/** Its right side differs from person to person, so the check is built for each. */
export function compileComparison(
  comparison: Comparison,
  env: RuleEnv,
): (subject: Subject, now: Instant) => Truth {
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
