import { creates, deletes, type Evolvers, updates } from '../catalog/evolvers.ts';
import type { SourceEvent } from './source.ts';

export const SOURCE_EVOLVERS: Evolvers<SourceEvent> = {
  SourceCreated: creates('sources', (data) => data),
  SourceUpdated: updates('sources'),
  SourceDeleted: deletes('sources'),
};
