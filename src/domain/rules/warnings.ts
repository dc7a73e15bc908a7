import { countryCode } from '../common/country.ts';
import type { FieldType } from '../common/field.ts';
import { literalsOf, namesCountries } from './condition.ts';
import { isCountField } from './did/count-field.ts';
import { OPERATORS } from './operators.ts';
import { candidatesOf, nameOf } from './place.ts';
import type { Comparison, Condition, Rule, RuleEnv } from './rule.ts';
import { fieldRulesIn, placesOf } from './walk.ts';

const NOT_TEXT: Partial<Record<FieldType, string>> = {
  date: 'a date',
  number: 'a number',
  boolean: 'true or false',
};

function* warningsForValue(condition: Condition, env: RuleEnv): Generator<string> {
  const { field, operator } = condition;
  const texts = literalsOf(condition).filter((literal) => typeof literal === 'string');

  if (namesCountries(condition)) {
    const strange = texts.find((text) => !countryCode(text));
    if (strange !== undefined) yield `"${strange}" is not a known country.`;
  }

  const capitalized =
    field === 'email' && !condition.ignoreCase && texts.find((text) => text !== text.toLowerCase());
  if (capitalized) yield `Emails are kept in lower case, so "${capitalized}" is nobody's.`;

  if (operator === 'EQUALS' && env.fieldOf(field)?.type === 'set') {
    yield `"${field}" is a set, which never equals one value. Use INTERSECTS.`;
  }

  const { fits, wholeDays } = OPERATORS[operator];
  const definition = env.fieldOf(field);
  const type = condition.key === undefined ? definition?.type : definition?.valueType;
  if (type && NOT_TEXT[type] && fits.includes('set') && !fits.includes('number')) {
    yield `"${nameOf(condition)}" is ${NOT_TEXT[type]}, and LIKE and CONTAINS match only text.`;
  }

  if (texts.includes('now') && !wholeDays && !fits.includes('text')) {
    yield 'In FilterQL "now" alone is no date, and matches nobody. Write "now+0s".';
  }
}

function* warningsForNode(node: Condition | Comparison, env: RuleEnv): Generator<string> {
  for (const place of placesOf(node)) {
    if (!candidatesOf(place).some(({ field }) => env.fieldOf(field) || isCountField(field))) {
      yield `No profile has the field "${place.field}" yet.`;
    }
  }

  if (node.type === 'condition') yield* warningsForValue(node, env);
}

/** What is allowed in a rule, but likely a mistake. */
export function warningsFor(rule: Rule, env: RuleEnv): string[] {
  return [...new Set(fieldRulesIn(rule).flatMap((node) => [...warningsForNode(node, env)]))];
}
