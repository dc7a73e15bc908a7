import type { Limits } from '../common/limits.ts';
import type { RuleEnv } from './rule.ts';

/** What a new rule is checked against. */
export interface RuleScope extends RuleEnv {
  readonly limits: Limits;
  /** The id of the audience with this id or slug. */
  resolveAudience(idOrSlug: string): string | undefined;
}
