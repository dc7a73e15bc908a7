import { creates, deletes, type Evolvers, updates } from '../catalog/evolvers.ts';
import type { ConnectionEvent } from './connection.ts';

export const CONNECTION_EVOLVERS: Evolvers<ConnectionEvent> = {
  ConnectionCreated: creates('connections', (data) => data),
  ConnectionUpdated: updates('connections'),
  ConnectionDeleted: deletes('connections'),
};
