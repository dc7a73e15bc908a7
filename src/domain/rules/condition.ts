import { countryCode } from '../common/country.ts';
import type { FieldValue } from '../common/field.ts';
import { isJsonObject } from '../common/json.ts';
import type { Instant } from '../common/time.ts';
import { type Check, some } from './checks.ts';
import { builderMoment, filterMoment } from './moment.ts';
import { OPERATORS, truthWhenAbsent } from './operators.ts';
import { isZeroWhenAbsent } from './place.ts';
import type { AnyOperator, Condition, Literal, RuleEnv, Truth } from './rule.ts';
import { type Term, termOfLiteral } from './term.ts';

/** A condition, ready for either driver to apply to the values that it finds. */
export interface PreparedCondition {
  readonly terms: readonly Term[];
  readonly check: Check;
  whenAbsent(now: Instant): Truth;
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

export function prepareCondition(condition: Condition, env: RuleEnv): PreparedCondition {
  const { operator } = condition;
  const terms = termsOf(condition, env.timeZone);
  const check = OPERATORS[operator].check(terms, env.timeZone);

  if (condition.anyKey) {
    const checkEntries: Check = (map, now) =>
      map instanceof Map && some<FieldValue>(map.values(), (value) => check(value, now));
    return { terms, check: checkEntries, whenAbsent: () => false };
  }

  if (operator !== 'EXISTS' && isZeroWhenAbsent(condition, env.fieldOf)) {
    return { terms, check, whenAbsent: (now) => check(0, now) };
  }

  const truth = truthWhenAbsent(operator);
  return { terms, check, whenAbsent: () => truth };
}
