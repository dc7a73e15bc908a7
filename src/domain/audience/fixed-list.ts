// A fixed list is an audience of chosen people. Each one's place on it is logged in their own
// delivery stream, so merges, erasures, rebuilds and backups treat it as any other fact of theirs.
import type { Rule } from '../rules/rule.ts';

/** Both the cell and the hidden field: a ledger by the id of each list that the person is on. */
export const LISTS = '_lists';

export function ruleOfList(listId: string): Rule {
  return { type: 'condition', field: LISTS, key: listId, operator: 'EXISTS' };
}

/** It goes by the rule, so an audience whose rule was edited is not taken for one. */
export function isFixedList(rule: Rule): boolean {
  return rule.type === 'condition' && rule.field === LISTS && rule.operator === 'EXISTS';
}
