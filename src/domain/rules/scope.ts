import type { Limits } from '../common/limits.ts';
import { limitExceeded, type Refusal } from '../common/refusal.ts';
import type { RuleEnv } from './rule.ts';

/** What a new rule is checked against. */
export interface RuleScope extends RuleEnv {
  readonly limits: Limits;
  /** The id of the audience with this id or slug. */
  resolveAudience(idOrSlug: string): string | undefined;
}

const LIMIT_MESSAGES = {
  nesting: (most: number) => `A rule nests at most ${most} levels deep.`,
  conditions: (most: number) => `An audience has at most ${most} conditions.`,
  listValues: (most: number) => `A list holds at most ${most} values.`,
};

export function exceeded(
  limit: keyof typeof LIMIT_MESSAGES,
  limits: Limits,
  field: string,
): Refusal {
  return limitExceeded(limit, LIMIT_MESSAGES[limit](limits[limit]), field);
}
