import { countryCode } from '../common/country.ts';
import type { FieldValue } from '../common/field.ts';
import { isJsonObject } from '../common/json.ts';
import type { Instant } from '../common/time.ts';
import { type Check, some } from './checks.ts';
import { ignoringCase } from './letter-case.ts';
import { builderMoment, filterMoment } from './moment.ts';
import { anniversaryWindowOf, OPERATORS, truthWhenAbsent } from './operators.ts';
import { isZeroWhenAbsent } from './place.ts';
import type { AnyOperator, Condition, Literal, RuleEnv, Truth } from './rule.ts';
import { isInShare, isShare, type Share, thresholdReader } from './share.ts';
import { nextNumber, type Term, termOfLiteral } from './term.ts';

/** A condition, ready for either driver to apply to the values that it finds. */
export interface PreparedCondition {
  readonly terms: readonly Term[];
  readonly check: Check;
  whenAbsent(now: Instant): Truth;
  /** The numbers or times, beside its terms, at which the check's answer can change. */
  cutsAt?(now: Instant): number[];
}

const EQUALITIES: readonly AnyOperator[] = ['EQUALS', 'NOT_EQUALS', 'ONE_OF'];

export function isLiteral(value: unknown): value is Literal {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
}

/** A condition's value as a flat list. A circle is `lat`, `lon`, `km`. */
export function literalsOf({ value }: Condition): Literal[] {
  if (isJsonObject(value)) return [value.lat, value.lon, value.km].filter(isLiteral);
  return (Array.isArray(value) ? value : [value]).filter(isLiteral);
}

export function termFor(literal: Literal, operator: AnyOperator, timeZone: string): Term {
  const readMoment = OPERATORS[operator].wholeDays ? builderMoment : filterMoment;
  return termOfLiteral(literal, (text) => readMoment(text, timeZone));
}

/** Profiles hold a country's code, however the rule spells it. */
export function namesCountries({ field, key, operator }: Condition): boolean {
  return field === 'country' && key === undefined && EQUALITIES.includes(operator);
}

function termsOf(condition: Condition, timeZone: string): Term[] {
  const namesCountry = namesCountries(condition);

  return literalsOf(condition).map((literal) => {
    const code = namesCountry && typeof literal === 'string' ? countryCode(literal) : undefined;
    return termFor(code ?? literal, condition.operator, timeZone);
  });
}

/** Those without a value are in no share, even where a counter compares as 0. */
function prepareShare(share: Share, env: RuleEnv): PreparedCondition {
  const thresholdAt = thresholdReader(share, env);

  return {
    terms: [],
    whenAbsent: () => false,
    check(value, now) {
      const threshold = thresholdAt(now);
      return threshold !== undefined && isInShare(share, threshold, value);
    },
    cutsAt(now) {
      const { value, isDate } = thresholdAt(now) ?? { value: 0 };
      return [value, isDate ? value + 1 : nextNumber(value)];
    },
  };
}

export function prepareCondition(condition: Condition, env: RuleEnv): PreparedCondition {
  if (isShare(condition)) return prepareShare(condition, env);

  const { operator } = condition;
  const terms = termsOf(condition, env.timeZone);
  const checkOf = (given: readonly Term[]) => OPERATORS[operator].check(given, env.timeZone);
  const check = condition.ignoreCase ? ignoringCase(terms, checkOf) : checkOf(terms);
  const cutsAt =
    operator === 'ANNIVERSARY'
      ? (now: Instant) => anniversaryWindowOf(terms, env.timeZone).edges(now)
      : undefined;

  if (condition.anyKey) {
    const checkEntries: Check = (map, now) =>
      map instanceof Map && some<FieldValue>(map.values(), (value) => check(value, now));
    return { terms, check: checkEntries, cutsAt, whenAbsent: () => false };
  }

  if (operator !== 'EXISTS' && isZeroWhenAbsent(condition, env.fieldOf)) {
    return { terms, check, cutsAt, whenAbsent: (now) => check(0, now) };
  }

  const truth = truthWhenAbsent(operator);
  return { terms, check, cutsAt, whenAbsent: () => truth };
}
