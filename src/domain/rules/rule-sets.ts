import type { Json } from '../common/json.ts';
import { isDateGap } from './date-gap.ts';
import { type DidInput, didAsInput } from './did/input.ts';
import { printFilter } from './filter/print.ts';
import { ANY_KEY, type RulesInput } from './input.ts';
import { builderMoment, isDateOnly } from './moment.ts';
import { isBuilderOperator } from './operators.ts';
import { likeOfGlob } from './pattern.ts';
import type { Condition, Connector, Group, GroupItem, Operator, Rule } from './rule.ts';

/** A field, an audience's id, or what a person did. */
export interface BuilderRule {
  readonly field?: string;
  readonly key?: string;
  readonly operator?: Operator;
  readonly value?: Json;
  readonly ignoreCase?: true;
  readonly otherField?: string;
  readonly otherKey?: string;
  readonly byDays?: number;
  readonly audience?: string;
  readonly did?: DidInput;
  readonly excluded: boolean;
}

export interface BuilderRuleSet {
  readonly connector: Connector;
  readonly excluded: boolean;
  readonly rules: readonly BuilderRule[];
}

/** A definition in the builder's form, which `ruleFromInput` takes back. */
export interface BuilderForm {
  readonly connector: Connector;
  readonly ruleSets: readonly BuilderRuleSet[];
}

type Test = Pick<BuilderRule, 'operator' | 'value'>;

function orderingTest(operator: Operator, value: Json | undefined): Test | undefined {
  if (typeof value === 'number') return { operator, value };
  if (typeof value !== 'string' || value === 'now' || !builderMoment(value, 'UTC'))
    return undefined;

  if (operator === 'LESS_THAN') return { operator: 'BEFORE', value };
  return operator === 'GREATER_THAN' && !isDateOnly(value)
    ? { operator: 'AFTER', value }
    : undefined;
}

function builderTest({ operator, value }: Condition): Test | undefined {
  switch (operator) {
    case 'GREATER_THAN':
    case 'AT_LEAST':
    case 'LESS_THAN':
    case 'AT_MOST':
      return orderingTest(operator, value);
    case 'GLOB': {
      const like = likeOfGlob(String(value));
      return like === undefined ? undefined : { operator: 'LIKE', value: like };
    }
    default:
      return isBuilderOperator(operator) ? { operator, value } : undefined;
  }
}

function builderRule({ rule, excluded }: GroupItem): BuilderRule | undefined {
  if (rule.type === 'audience') return { audience: rule.id, excluded };
  if (isDateGap(rule)) {
    const { left, operator, right, byDays } = rule;
    const [{ field: otherField, key: otherKey }] = right;
    if (left.key === ANY_KEY || otherKey === ANY_KEY) return undefined;
    return { ...left, operator, otherField, otherKey, byDays, excluded };
  }
  if (rule.type === 'did') return { did: didAsInput(rule), excluded };
  if (rule.type !== 'condition' || rule.key === ANY_KEY) return undefined;
  if (rule.anyKey && rule.key !== undefined) return undefined;

  const test = builderTest(rule);
  const { field, anyKey, key, ignoreCase } = rule;
  return test && { field, key: anyKey ? ANY_KEY : key, ...test, ignoreCase, excluded };
}

function itemOf(rule: Rule): GroupItem {
  const isExclusion = rule.type === 'not' && !rule.keepsUnknown;
  return isExclusion ? { rule: rule.rule, excluded: true } : { rule, excluded: false };
}

/** The reverse of `lowerGroup`. A NOT under OR stays a NOT, since an exclusion would win there. */
function groupOf(rule: Rule): Omit<Group, 'type'> {
  if (rule.type === 'group') return rule;
  if (rule.type === 'or') {
    return {
      connector: 'OR',
      items: rule.rules.map((child) => ({ rule: child, excluded: false })),
    };
  }

  const items = (rule.type === 'and' ? rule.rules : [rule]).map(itemOf);
  const [only, ...others] = items.filter((item) => !item.excluded);
  if (only?.rule.type !== 'or' || only.rule.rules.length === 0 || others.length > 0) {
    return { connector: 'AND', items };
  }

  const exclusions = items.filter((item) => item.excluded);
  return { connector: 'OR', items: [...groupOf(only.rule).items, ...exclusions] };
}

function allOrNothing<T>(items: (T | undefined)[]): T[] | undefined {
  return items.length > 0 && items.every((item) => item !== undefined) ? items : undefined;
}

function ruleSetOf({ rule, excluded }: GroupItem): BuilderRuleSet | undefined {
  const { connector, items } = groupOf(rule);
  const rules = allOrNothing(items.map(builderRule));
  return rules && { connector, excluded, rules };
}

/** The builder's form of a rule, if one means exactly the same. */
export function ruleSetsOf(rule: Rule): BuilderForm | undefined {
  const single = ruleSetOf({ rule, excluded: false });
  if (single) return { connector: 'AND', ruleSets: [single] };

  const { connector, items } = groupOf(rule);
  const ruleSets = allOrNothing(items.map(ruleSetOf));
  return ruleSets && { connector, ruleSets };
}

/** A rule goes back in the form that it was written in. */
export function ruleAsInput(rule: Rule, nameOf = (id: string) => id): RulesInput {
  return (rule.type === 'group' && ruleSetsOf(rule)) || { filter: printFilter(rule, nameOf) };
}
