import type { Json } from '../common/json.ts';
import type { Operator, Rule } from '../rules/rule.ts';
import { allOf as conjunction } from '../rules/walk.ts';

export const EVERYONE: Rule = { type: 'everyone' };
export const NOBODY: Rule = { type: 'not', rule: EVERYONE };

export function allOf(...rules: Rule[]): Rule {
  return conjunction(rules);
}

export function not(rule: Rule): Rule {
  return { type: 'not', rule };
}

export function anyOf(...rules: Rule[]): Rule {
  return rules.length > 1 ? { type: 'or', rules } : (rules[0] ?? NOBODY);
}

export function memberOf(id: string): Rule {
  return { type: 'audience', id };
}

export function compare(field: string, operator: Operator, value: Json): Rule {
  return { type: 'condition', field, operator, value };
}

export function exists(field: string): Rule {
  return { type: 'condition', field, operator: 'EXISTS' };
}
