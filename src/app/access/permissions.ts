import type { TokenCheck } from '../../domain/activity/proof.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import type { Role } from '../../domain/key/key.ts';
import { SYSTEM_ACTOR } from '../journal.ts';

/** Who is asking. The name is the actor on the events that they cause. */
export interface Caller {
  readonly name: string;
  readonly role: Role;
  readonly keyId?: string;
  /** They accept that their change may set off more sends than the limit. */
  readonly confirms?: boolean;
  /** With it, a repeat of a request that creates something gets the first one's object. */
  readonly idempotency?: Idempotency;
  /** Hears whether their request changed anything, from each use case that can tell. */
  readonly onOutcome?: (hasChanged: boolean) => void;
  /** The IP address of a request to a public route. */
  readonly address?: string;
  /** What the request's identity token proves, if it has one. */
  readonly identity?: TokenCheck;
}

export function isPublic(caller: Caller): boolean {
  return caller.role === 'WRITE';
}

export const SYSTEM: Caller = { name: SYSTEM_ACTOR, role: 'ADMIN', confirms: true };

const PERMISSIONS = {
  read: ['ADMIN', 'EDITOR', 'VIEWER'],
  edit: ['ADMIN', 'EDITOR'],
  administer: ['ADMIN'],
  collect: ['ADMIN', 'EDITOR', 'INGEST', 'WRITE'],
  import: ['ADMIN', 'EDITOR', 'INGEST'],
  sendTransactional: ['ADMIN', 'EDITOR', 'INGEST'],
  useGraphql: ['ADMIN', 'EDITOR', 'VIEWER', 'INGEST'],
} satisfies Record<string, readonly Role[]>;

export type Permission = keyof typeof PERMISSIONS;

export function unauthenticated(message: string): Refusal {
  return new Refusal(message, { code: 'UNAUTHENTICATED' });
}

/** A socket outlives the check of its key, so each use looks again for a revocation. */
export function authorize(catalog: Catalog, caller: Caller, permission: Permission): void {
  if (caller.keyId !== undefined && catalog.keys.get(caller.keyId)?.revokedAt !== null) {
    throw unauthenticated('This key has been revoked.');
  }

  const roles: readonly Role[] = PERMISSIONS[permission];
  if (roles.includes(caller.role)) return;
  throw new Refusal(`This needs a key with the role ${roles.join(' or ')}, not ${caller.role}.`, {
    code: 'FORBIDDEN',
  });
}

/** What a transport knows of a request that may be a repeat. */
export interface Idempotency {
  /** The client's own key. */
  readonly key: string;
  /** Tells apart the mutations of one request. */
  readonly part?: string;
  /** What was asked, as JSON values. A repeat has to ask the same. */
  readonly request: unknown;
}
