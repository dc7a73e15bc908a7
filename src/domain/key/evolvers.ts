import { changes, creates, type Evolvers } from '../catalog/evolvers.ts';
import type { KeyEvent } from './key.ts';

export const KEY_EVOLVERS: Evolvers<KeyEvent> = {
  KeyCreated: creates('keys', (data) => ({
    // A key from before it was a right of its own keeps what it could do.
    personalData: data.role !== 'INGEST' && data.role !== 'WRITE',
    ...data,
    revokedAt: null,
  })),
  KeyRevoked: changes('keys', (_data, { at }) => ({ revokedAt: at })),
};
