import { graphql, type ResultOf, type Schema } from '../../api/graphql.ts';
import { BLANK_DID, DidParts } from './did.ts';

export const RuleParts = graphql(
  `fragment RuleParts on Rule {
    field key operator value ignoreCase otherField otherKey byDays audience excluded
    did { ...DidParts }
  }`,
  [DidParts],
);

export const RuleSetsParts = graphql(
  `fragment RuleSetsParts on Rules { connector ruleSets { connector excluded rules { ...RuleParts } } }`,
  [RuleParts],
);

export type RuleSets = ResultOf<typeof RuleSetsParts>;
export type RuleSet = RuleSets['ruleSets'][number];
export type Rule = RuleSet['rules'][number];
export type Operator = Schema<'Operator'>;

/** The form in which it was last edited: rule sets, or the text of a filter. */
export type Definition = RuleSets | string;

export const NO_RULES: RuleSets = { connector: 'AND', ruleSets: [] };

export const BLANK_RULE: Rule = {
  field: null,
  key: null,
  operator: null,
  value: null,
  ignoreCase: null,
  otherField: null,
  otherKey: null,
  byDays: null,
  audience: null,
  did: null,
  excluded: false,
};

export const isShare = (operator: Operator | null) =>
  operator === 'TOP_PERCENT' || operator === 'BOTTOM_PERCENT';

/** The key that stands for any entry of a map. */
export const ANY_KEY = '*';

/** Rule sets that come as JSON, as a journey's do, leave out what is not set. */
export function withBlanks(definition: RuleSets): RuleSets {
  const whole = (rule: Rule) => (rule.did ? { ...rule, did: { ...BLANK_DID, ...rule.did } } : rule);
  const ruleSets = definition.ruleSets.map((set) => ({ ...set, rules: set.rules.map(whole) }));
  return { ...definition, ruleSets };
}

export function isBlank(definition: Definition): boolean {
  return typeof definition === 'string' ? !definition.trim() : definition.ruleSets.length === 0;
}

export function rulesInput(definition: Definition) {
  return typeof definition === 'string' ? { filter: definition } : definition;
}

/** A place past the last rule, or past the last rule set, is a new one. */
export interface RulePlace {
  readonly set: number;
  readonly rule: number;
}

/** Puts a rule at a place, or with `null` takes it away. A rule set goes with its last rule. */
export function withRule(definition: RuleSets, place: RulePlace, rule: Rule | null): RuleSets {
  const set = definition.ruleSets[place.set] ?? { connector: 'AND', excluded: false, rules: [] };
  const rules = set.rules.toSpliced(place.rule, 1, ...(rule ? [rule] : []));
  return withRuleSet(definition, place.set, rules.length > 0 ? { ...set, rules } : null);
}

export function withRuleSet(definition: RuleSets, index: number, set: RuleSet | null): RuleSets {
  const ruleSets = definition.ruleSets.toSpliced(index, 1, ...(set ? [set] : []));
  return { ...definition, ruleSets };
}

export const onlyRule = (rule: Rule) => withRule(NO_RULES, { set: 0, rule: 0 }, rule);
