// Whether a rule could hold for anyone, by logic alone: a small backtracking SAT solver.
import { memoized } from '../catalog/memo.ts';
import type { Rule } from './rule.ts';
import { lowerGroup } from './walk.ts';

const STEPS_MAX = 50_000;

/** A truth value, or the key of a condition that has to be guessed first. */
type Value = boolean | string;

const keyOf = memoized((rule: Rule): string => {
  if (rule.type !== 'condition') return JSON.stringify(rule);
  const { field, key, anyKey, operator, value, ignoreCase } = rule;
  const name = key === undefined ? field : `${field}.${key}`;
  return JSON.stringify([name, anyKey, operator, value, ignoreCase]);
});

/**
 * Conditions that differ count as independent, and a search that runs too long answers yes. So a no
 * is certain, and a yes is not.
 */
export function isSatisfiable(root: Rule, ruleOf: (audienceId: string) => Rule): boolean {
  const guesses = new Map<string, boolean>();
  let steps = 0;

  const guessOf = (rule: Rule): Value => guesses.get(keyOf(rule)) ?? keyOf(rule);

  function evaluate(rule: Rule): Value {
    if (++steps > STEPS_MAX) return 'too long';
    switch (rule.type) {
      case 'everyone':
        return true;
      case 'audience':
        return evaluate(ruleOf(rule.id));
      case 'group':
        return evaluate(lowerGroup(rule));
      case 'and':
        return combine(rule.rules, false);
      case 'or':
        return combine(rule.rules, true);
      case 'not': {
        const inner = evaluate(rule.rule);
        if (inner !== false) return inner === true ? false : inner;
        // What is not true may still be unknown.
        return rule.keepsUnknown ? guessOf(rule) : true;
      }
      default:
        return guessOf(rule);
    }
  }

  function combine(rules: readonly Rule[], decisive: boolean): Value {
    let open: string | undefined;
    for (const rule of rules) {
      const value = evaluate(rule);
      if (value === decisive) return decisive;
      if (typeof value === 'string') open ??= value;
    }
    return open ?? !decisive;
  }

  function search(): boolean {
    const value = evaluate(root);
    if (typeof value === 'boolean') return value;
    if (steps > STEPS_MAX) return true;

    const isFound = [false, true].some((guess) => {
      guesses.set(value, guess);
      return search();
    });
    guesses.delete(value);
    return isFound;
  }

  return search();
}
