import type { Fields } from '../catalog/entity.ts';
import {
  changes,
  creates,
  deletes,
  type Evolver,
  type Evolvers,
  updates,
  upserts,
} from '../catalog/evolvers.ts';
import type { Prioritization, PrioritizationEvent } from './prioritization.ts';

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
