import type { Limits } from '../common/limits.ts';
import { limitExceeded, type Refusal } from '../common/refusal.ts';
import type { EventPick, RuleEnv, Sender } from './rule.ts';

/** What a new rule is checked against. */
export interface RuleScope extends RuleEnv {
  readonly limits: Limits;
  /** The id of the audience with this id or slug. */
  resolveAudience(idOrSlug: string): string | undefined;
  /** What a `did` is checked against. A filter on one event has none. Both may refuse. */
  readonly events?: {
    matchOf(input: { readonly event: string; readonly filter?: string | null }): EventPick;
    senderId(kind: Sender['kind'], idOrSlug: string, field: string): string;
  };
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
