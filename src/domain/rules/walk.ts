import { conditionOf } from './did/count-field.ts';
import { picksOf } from './did/senders.ts';
import { OPERATORS } from './operators.ts';
import { candidatesOf, isPlace } from './place.ts';
import type { Comparison, Condition, Did, Group, Place, Rule, Sender } from './rule.ts';

function childrenOf(rule: Rule): readonly Rule[] {
  switch (rule.type) {
    case 'and':
    case 'or':
      return rule.rules;
    case 'not':
      return [rule.rule];
    case 'group':
      return rule.items.map((item) => item.rule);
    case 'score':
      return [...rule.terms.map((term) => term.rule), rule.onTie];
    default:
      return [];
  }
}

function nodesOf(rule: Rule): Rule[] {
  return [rule, ...childrenOf(rule).flatMap(nodesOf)];
}

export function replaceLeaves(rule: Rule, replace: (leaf: Rule) => Rule): Rule {
  const visit = (child: Rule) => replaceLeaves(child, replace);
  const inside = <T extends { readonly rule: Rule }>(part: T) => ({
    ...part,
    rule: visit(part.rule),
  });

  switch (rule.type) {
    case 'and':
    case 'or':
      return { ...rule, rules: rule.rules.map(visit) };
    case 'not':
      return inside(rule);
    case 'group':
      return { ...rule, items: rule.items.map(inside) };
    case 'score':
      return { ...rule, terms: rule.terms.map(inside), onTie: visit(rule.onTie) };
    default:
      return replace(rule);
  }
}

/** How many levels of grouping lie above the deepest condition. */
export function depthOf(rule: Rule): number {
  return childrenOf(rule).reduce((depth, child) => Math.max(depth, depthOf(child) + 1), 0);
}

export function didsIn(rule: Rule): Did[] {
  return nodesOf(rule).filter((node) => node.type === 'did');
}

/** The experiences, broadcasts and journeys that the rule names itself. */
export function sendersIn(rule: Rule): Sender[] {
  return didsIn(rule)
    .flatMap(picksOf)
    .flatMap(({ of }) => of ?? []);
}

/** The ids of all that the rule cannot do without. */
export function idsIn(rule: Rule): string[] {
  return [...audiencesIn(rule), ...sendersIn(rule).map(({ id }) => id)];
}

/** The nodes that read fields. A `did` reads a hidden one. */
export function fieldRulesIn(rule: Rule): (Condition | Comparison)[] {
  return nodesOf(rule)
    .map((node) => (node.type === 'did' ? conditionOf(node) : node))
    .filter((node) => node.type === 'condition' || node.type === 'comparison');
}

export function placesOf(rule: Condition | Comparison): Place[] {
  return rule.type === 'condition' ? [rule] : [rule.left, ...rule.right].filter(isPlace);
}

/** The ids of the audiences that the rule names itself, each once. */
export function audiencesIn(rule: Rule): string[] {
  return [...new Set(nodesOf(rule).flatMap((node) => (node.type === 'audience' ? node.id : [])))];
}

/** Every field whose change can change the result: for `a.b`, both `a.b` and `a`. */
export function fieldsIn(rule: Rule): string[] {
  return [...new Set(placesReadBy(rule).map(({ field }) => field))];
}

/** The same, with the key wherever only one entry of a map is read. */
export function placesReadBy(rule: Rule): Place[] {
  return fieldRulesIn(rule).flatMap(placesOf).flatMap(candidatesOf);
}

/** An audience counts as one here, whatever its own rule holds. */
export function countConditions(rule: Rule): number {
  const audiences = nodesOf(rule).filter((node) => node.type === 'audience');
  return audiences.length + fieldRulesIn(rule).length;
}

/** One rule stands for itself, and none for everyone. */
export function allOf(rules: readonly Rule[]): Rule {
  return rules.length > 1 ? { type: 'and', rules } : (rules[0] ?? { type: 'everyone' });
}

/** A group in terms of AND, OR and NOT. An exclusion wins under OR too. */
export function lowerGroup({ connector, items }: Group): Rule {
  const included = items.filter((item) => !item.excluded).map((item) => item.rule);
  const exclusions = items
    .filter((item) => item.excluded)
    .map(({ rule }): Rule => ({ type: 'not', rule }));

  const eitherOr = connector === 'OR' && included.length > 1;
  const required: Rule[] = eitherOr ? [{ type: 'or', rules: included }] : included;
  return allOf([...required, ...exclusions]);
}

/** Whether the result can be unknown, which is where the two kinds of NOT differ. */
export function canBeUnknown(rule: Rule): boolean {
  switch (rule.type) {
    case 'condition':
      return !rule.anyKey && OPERATORS[rule.operator].canBeUnknown === true;
    case 'comparison':
      return OPERATORS[rule.operator].canBeUnknown === true;
    case 'and':
      return rule.rules.some(canBeUnknown);
    case 'not':
      return rule.keepsUnknown === true && canBeUnknown(rule.rule);
    case 'group':
      return canBeUnknown(lowerGroup(rule));
    default:
      return false;
  }
}
