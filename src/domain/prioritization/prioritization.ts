import type { Entity, Fact, Fields } from '../catalog/entity.ts';
import {
  changes,
  creates,
  deletes,
  type Evolver,
  type Evolvers,
  updates,
  upserts,
} from '../catalog/evolvers.ts';

export const ACCOUNT_PRIORITY = 'account_priority';

export interface PriorityEntry {
  readonly id: string;
  readonly weight: number;
}

/** Weights among a stage's experiences, a campaign's stages, or the account's campaigns. */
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

// A group has one prioritization for good, so the first weights create it or bring it back.
const changePriority: Evolver<Fields<Prioritization>> = upserts(
  'prioritizations',
  creates('prioritizations', (data) => data),
  changes('prioritizations', (data) => ({ ...data, deletedAt: null })),
);

export const PRIORITIZATION_EVOLVERS: Evolvers<PrioritizationEvent> = {
  PriorityChanged: changePriority,
  PrioritizationUpdated: updates('prioritizations'),
  PrioritizationDeleted: deletes('prioritizations'),
};

export function prioritizationId(parentId: string | null): string {
  return parentId === null ? ACCOUNT_PRIORITY : `${parentId}_priority`;
}
