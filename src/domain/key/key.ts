import type { Entity, Fact, Fields } from '../catalog/entity.ts';
import type { Instant } from '../common/time.ts';
import type { Rights } from './role.ts';

/** The actor of what Baton does by itself. */
export const SYSTEM_ACTOR = 'baton';
/** The actor of what comes in with no key. */
export const VISITOR_ACTOR = 'visitor';
/** A user's actor is this and their id. */
export const USER_ACTOR_PREFIX = 'user:';

export interface Key extends Entity, Rights {
  /** Of the secret, in hex. The secret itself is never stored. */
  readonly hash: string;
  /** A few characters of the secret, to tell keys apart. */
  readonly hint: string;
  readonly revokedAt: Instant | null;
}

export type KeyEvent =
  | Fact<'KeyCreated', Omit<Fields<Key>, 'revokedAt' | 'personalData'> & Partial<Rights>>
  | Fact<'KeyRevoked'>;
