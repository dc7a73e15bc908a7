import type { FieldType } from '../common/field.ts';
import { badInput, notFound, within } from '../common/refusal.ts';
import { valueFromInput } from './builder-value.ts';
import { dateGap } from './date-gap.ts';
import { type DidInput, didFromInput } from './did/input.ts';
import { PROFILE_TABLE, parseFilter } from './filter/parse.ts';
import { isBuilderOperator, operatorsFor, readsLetters } from './operators.ts';
import { FIELD_NAME_LENGTH_MAX, nameOf, resolvePlace } from './place.ts';
import type { Condition, Connector, Group, GroupItem, Operator, Place, Rule } from './rule.ts';
import { exceeded, type RuleScope } from './scope.ts';
import { isShare, SHARE_NEEDS_KEY } from './share.ts';
import { warningsFor } from './warnings.ts';

export type { RuleScope } from './scope.ts';

/** A field (with `key` for a map), an audience, or what a person did. */
export interface RuleInput {
  readonly field?: string | null;
  readonly key?: string | null;
  readonly operator?: Operator | null;
  readonly value?: unknown;
  readonly ignoreCase?: boolean | null;
  /** In place of `value`: another date of the same person. */
  readonly otherField?: string | null;
  readonly otherKey?: string | null;
  readonly byDays?: number | null;
  readonly audience?: string | null;
  readonly did?: DidInput | null;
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

function dateGapFromInput(place: Place, operator: Operator, input: RuleInput, scope: RuleScope) {
  if (input.value != null)
    throw badInput('value', 'A rule has a value or another field, not both.');
  const named = { field: input.otherField ?? '', key: input.otherKey || undefined };
  if (!named.field.trim() || nameOf(named).length > FIELD_NAME_LENGTH_MAX) {
    throw badInput('otherField', `A field's name has 1 to ${FIELD_NAME_LENGTH_MAX} characters.`);
  }

  const other = resolvePlace(named, scope.fieldOf);
  if (place.key === ANY_KEY || other.key === ANY_KEY) {
    throw badInput('key', 'Two dates are compared one with one, so name the key.');
  }
  const type = typeAt(other, scope) ?? 'date';
  if (type !== 'date') {
    throw badInput('otherField', `"${nameOf(other)}" is a ${type} field, and no date.`);
  }
  return dateGap(place, operator, other, input.byDays);
}

function conditionFromInput(input: RuleInput, scope: RuleScope): Rule {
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

  if (input.ignoreCase && !readsLetters(operator)) {
    throw badInput('ignoreCase', `${operator} compares no text, so it cannot ignore case.`);
  }
  if (input.otherField != null) return dateGapFromInput(place, operator, input, scope);
  if (input.byDays != null) throw badInput('byDays', '"byDays" needs "otherField".');

  const value = valueFromInput(operator, input.value ?? undefined, type, scope);
  const condition: Condition = {
    type: 'condition',
    ...(place.key === ANY_KEY ? { field: place.field, anyKey: true } : place),
    operator,
    ...(value === undefined ? {} : { value }),
    ...(input.ignoreCase && { ignoreCase: true }),
  };
  if (condition.anyKey && isShare(condition)) throw badInput('key', SHARE_NEEDS_KEY);
  return condition;
}

function singleRuleFromInput(input: RuleInput, scope: RuleScope): Rule {
  const { audience, field, did } = input;
  if (did && (audience || field || input.operator)) {
    throw badInput('did', 'A rule with "did" has no field, operator or audience.');
  }
  if (did) return within('did', () => didFromInput(did, scope));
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
