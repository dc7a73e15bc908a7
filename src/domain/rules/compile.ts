import type { Instant } from '../common/time.ts';
import { compileComparison, type Evaluate } from './comparison.ts';
import { prepareCondition } from './condition.ts';
import { conditionOf } from './did/count-field.ts';
import { compileNextChange } from './next-change.ts';
import { candidatesOf, readerOf } from './place.ts';
import type { Condition, Rule, RuleEnv, Score, Subject, Truth } from './rule.ts';
import { lowerGroup } from './walk.ts';

export type { RuleEnv } from './rule.ts';

export interface CompiledRule {
  readonly hasRelativeDate: boolean;
  matches(subject: Subject, now: Instant): boolean;
  /**
   * The earliest time after `now` at which a relative date can flip a condition on this subject's
   * values. It may be early, never late. Nested audiences and fields that change with time are
   * not covered.
   */
  nextChange(subject: Subject, now: Instant): Instant | undefined;
}

function compileCondition(condition: Condition, env: RuleEnv): Evaluate {
  const { check, whenAbsent } = prepareCondition(condition, env);
  const { field, key } = condition;
  // Most conditions have one place to look, and save a call by looking there themselves.
  const read = candidatesOf(condition).length > 1 ? readerOf(condition) : undefined;

  return (subject, now) => {
    const value = read ? read(subject) : subject.field(field, key);
    return value === undefined ? whenAbsent(now) : check(value, now);
  };
}

/** Ends at the first false or unknown, with that result. */
function all(parts: readonly Evaluate[]): Evaluate {
  return (subject, now) => {
    for (const part of parts) {
      const truth = part(subject, now);
      if (truth !== true) return truth;
    }
    return true;
  };
}

/** Takes unknown for false. */
function any(parts: readonly Evaluate[]): Evaluate {
  return (subject, now) => {
    for (const part of parts) if (part(subject, now) === true) return true;
    return false;
  };
}

function not(part: Evaluate, whenUnknown: Truth): Evaluate {
  return (subject, now) => {
    const truth = part(subject, now);
    return truth === undefined ? whenUnknown : !truth;
  };
}

export function compilePoints(
  terms: Score['terms'],
  env: RuleEnv,
): (subject: Subject, now: Instant) => number {
  const parts = terms.map(({ rule, points }) => ({ holds: compileTruth(rule, env), points }));

  return (subject, now) => {
    let total = 0;
    for (const { holds, points } of parts) if (holds(subject, now) === true) total += points;
    return total;
  };
}

function compileScore({ terms, threshold, onTie }: Score, env: RuleEnv): Evaluate {
  const pointsOf = compilePoints(terms, env);
  const winsTie = compileTruth(onTie, env);

  return (subject, now) => {
    const points = pointsOf(subject, now);
    return points > threshold || (points === threshold && winsTie(subject, now) === true);
  };
}

/** The rule as a function that also tells unknown from false. */
export function compileTruth(rule: Rule, env: RuleEnv): Evaluate {
  switch (rule.type) {
    case 'everyone':
      return () => true;
    case 'audience':
      return (subject) => subject.isMember(rule.id);
    case 'condition':
      return compileCondition(rule, env);
    case 'did':
      return compileCondition(conditionOf(rule), env);
    case 'comparison':
      return compileComparison(rule, env);
    case 'and':
      return all(rule.rules.map((child) => compileTruth(child, env)));
    case 'or':
      return any(rule.rules.map((child) => compileTruth(child, env)));
    case 'not':
      return not(compileTruth(rule.rule, env), rule.keepsUnknown ? undefined : true);
    case 'group':
      return compileTruth(lowerGroup(rule), env);
    case 'score':
      return compileScore(rule, env);
  }
}

/** The driver for one profile at a time. */
export function compileRule(rule: Rule, env: RuleEnv): CompiledRule {
  const evaluate = compileTruth(rule, env);
  const nextChange = compileNextChange(rule, env);

  return {
    hasRelativeDate: nextChange !== undefined,
    matches: (subject, now) => evaluate(subject, now) === true,
    nextChange: nextChange ?? (() => undefined),
  };
}
