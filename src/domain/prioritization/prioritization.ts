import type { Entity, Fact, Fields } from '../catalog/entity.ts';

export const ACCOUNT_PRIORITY = 'account_priority';

export interface PriorityEntry {
  readonly id: string;
  readonly weight: number;
}

/** Weights among a stage's experiences, a campaign's stages, or the account's campaigns and journeys. */
export interface Prioritization extends Entity {
  /** `null` for the account. */
  readonly parentId: string | null;
  /** Highest weight first. Whatever has no entry weighs 0. */
  readonly entries: readonly PriorityEntry[];
}

export type PrioritizationEvent =
  | Fact<'PriorityChanged', Fields<Prioritization>>
  | Fact<'PrioritizationUpdated', Partial<Pick<Prioritization, 'name' | 'slug'>>>
  | Fact<'PrioritizationDeleted'>;

export function prioritizationId(parentId: string | null): string {
  return parentId === null ? ACCOUNT_PRIORITY : `${parentId}_priority`;
}

export interface KeptRank {
  /** Its weight when it was last deleted. Absent means 0. */
  readonly formerWeight?: number;
}
