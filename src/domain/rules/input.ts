import type { FieldType } from '../common/field.ts';
import { badInput, notFound, within } from '../common/refusal.ts';
import { valueFromInput } from './builder-value.ts';
import { PROFILE_TABLE, parseFilter } from './filter/parse.ts';
import { isBuilderOperator, operatorsFor } from './operators.ts';
import { FIELD_NAME_LENGTH_MAX, nameOf, resolvePlace } from './place.ts';
import type { Condition, Connector, Group, GroupItem, Operator, Place, Rule } from './rule.ts';
import { exceeded, type RuleScope } from './scope.ts';
import { warningsFor } from './warnings.ts';

export type { RuleScope } from './scope.ts';

/** Either a field (with `key` for a map) or an audience. */
export interface RuleInput {
  readonly field?: string | null;
  readonly key?: string | null;
  readonly operator?: Operator | null;
  readonly value?: unknown;
  readonly audience?: string | null;
  readonly excluded?: boolean | null;
}

export interface RuleSetInput {
  readonly connector?: Connector | null;
  readonly excluded?: boolean | null;
  readonly rules: readonly RuleInput[];
}

/** Either FilterQL, or the builder's rule sets. */
export interface RulesInput {
  readonly filter?: string | null;
  readonly connector?: Connector | null;
  readonly ruleSets?: readonly RuleSetInput[] | null;
}

export interface CheckedRule {
  readonly rule: Rule;
  readonly warnings: string[];
}

/** The `key` that stands for any entry of a map. */
export const ANY_KEY = '*';

/** The type of what the rule reads, where that is known. */
function typeAt({ field, key }: Place, scope: RuleScope): FieldType | undefined {
  const definition = scope.fieldOf(field);
  if (key === undefined || !definition) return definition?.type;
  if (definition.type === 'map') return definition.valueType;
  throw badInput('key', `"${field}" is a ${definition.type} field. Only a map has keys.`);
}

function checkFit(operator: Operator, type: FieldType, place: Place): void {
  const fitting = operatorsFor(type);
  if (fitting.includes(operator)) return;

  const orKey = type === 'map' ? `, or give a key ("${ANY_KEY}" for any)` : '';
  throw badInput(
    'operator',
    `${operator} does not fit the ${type} field "${nameOf(place)}". Use ${fitting.join(', ')}${orKey}.`,
  );
}

function conditionFromInput(input: RuleInput, scope: RuleScope): Condition {
  const { field, operator } = input;
  const key = input.key || undefined;
  if (!field?.trim()) throw badInput('field', 'A rule needs a field or an audience.');
  if (nameOf({ field, key }).length > FIELD_NAME_LENGTH_MAX) {
    throw badInput('field', `A field's name has at most ${FIELD_NAME_LENGTH_MAX} characters.`);
  }
  if (!operator || !isBuilderOperator(operator)) {
    throw badInput('operator', `The rule on "${field}" needs one of the builder's operators.`);
  }

  const place = resolvePlace({ field, key }, scope.fieldOf);
  const type = typeAt(place, scope);
  if (type) checkFit(operator, type, place);

  const value = valueFromInput(operator, input.value ?? undefined, type, scope);
  return {
    type: 'condition',
    ...(place.key === ANY_KEY ? { field: place.field, anyKey: true } : place),
    operator,
    ...(value === undefined ? {} : { value }),
  };
}

function singleRuleFromInput(input: RuleInput, scope: RuleScope): Rule {
  const { audience, field } = input;
  if (!audience) return conditionFromInput(input, scope);
  if (field) throw badInput('audience', 'A rule has a field or an audience, not both.');

  const id = scope.resolveAudience(audience);
  if (id === undefined) throw notFound('audience', audience, 'audience');
  return { type: 'audience', id };
}

function itemsFromInput<Input extends { readonly excluded?: boolean | null }>(
  path: string,
  inputs: readonly Input[],
  toRule: (input: Input) => Rule,
): GroupItem[] {
  return inputs.map((input, index) => ({
    rule: within(`${path}.${index}`, () => toRule(input)),
    excluded: input.excluded ?? false,
  }));
}

function ruleSetFromInput({ connector, rules }: RuleSetInput, scope: RuleScope): Group {
  if (rules.length === 0) throw badInput('rules', 'A rule set needs at least one rule.');

  const items = itemsFromInput('rules', rules, (rule) => singleRuleFromInput(rule, scope));
  return { type: 'group', connector: connector ?? 'AND', items };
}

function builderRule({ connector, ruleSets }: RulesInput, scope: RuleScope): Group {
  if (!ruleSets?.length) throw badInput('ruleSets', 'Give a filter or at least one rule set.');

  const conditions = ruleSets.reduce((count, { rules }) => count + rules.length, 0);
  if (conditions > scope.limits.conditions) throw exceeded('conditions', scope.limits, 'ruleSets');

  const items = itemsFromInput('ruleSets', ruleSets, (set) => ruleSetFromInput(set, scope));
  return { type: 'group', connector: connector ?? 'AND', items };
}

function checkedFilter(filter: string, scope: RuleScope): CheckedRule {
  const { rule, from, limit } = parseFilter(filter, scope);
  if (from.toLowerCase() !== PROFILE_TABLE) {
    throw badInput('filter', `An audience is FROM ${PROFILE_TABLE}. There is no table "${from}".`);
  }

  const ignored = limit === undefined ? [] : ['LIMIT is ignored: an audience holds all who match.'];
  return { rule, warnings: [...warningsFor(rule, scope), ...ignored] };
}

/** Checks a definition and gives the tree to store. A refusal names its path inside the input. */
export function ruleFromInput(input: RulesInput, scope: RuleScope): CheckedRule {
  const { filter, ruleSets } = input;
  if (filter && ruleSets?.length) throw badInput('filter', 'Give a filter or rule sets, not both.');
  if (filter) return checkedFilter(filter, scope);

  const rule = builderRule(input, scope);
  return { rule, warnings: warningsFor(rule, scope) };
}
