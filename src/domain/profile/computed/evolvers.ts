import { creates, deletes, type Evolvers, updates } from '../../catalog/evolvers.ts';
import type { ComputedFieldEvent } from './computed-field.ts';

export const COMPUTED_FIELD_EVOLVERS: Evolvers<ComputedFieldEvent> = {
  ComputedFieldCreated: creates('computedFields', (data) => data),
  ComputedFieldUpdated: updates('computedFields'),
  ComputedFieldDeleted: deletes('computedFields'),
};
