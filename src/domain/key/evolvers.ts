import { changes, creates, type Evolvers } from '../catalog/evolvers.ts';
import type { KeyEvent } from './key.ts';

export const KEY_EVOLVERS: Evolvers<KeyEvent> = {
  KeyCreated: creates('keys', (data) => ({ ...data, revokedAt: null })),
  KeyRevoked: changes('keys', (_data, { at }) => ({ revokedAt: at })),
};
