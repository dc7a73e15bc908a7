import type { TokenCheck } from '../../domain/activity/proof.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Role } from '../../domain/key/role.ts';
import { SYSTEM_ACTOR } from '../journal.ts';

/** One sign-in to the console. */
export interface Session {
  readonly id: string;
  readonly endsAt: Instant;
  readonly by: 'key' | 'password' | 'sso';
  /** The user's `epochOf` when it began. */
  readonly epoch: number;
}

/** Who is asking. The name is the actor on the events that they cause, and for a user holds only an id. */
export interface Caller {
  readonly name: string;
  readonly role: Role;
  /** They may see what is known of single people. An admin or an editor always may. */
  readonly personalData?: boolean;
  readonly keyId?: string;
  readonly userId?: string;
  readonly session?: Session;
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
  read: ['ADMIN', 'EDITOR', 'DRAFTER', 'VIEWER'],
  /** Anything about a single person. Other roles that can read have it if they are given it. */
  seePeople: ['ADMIN', 'EDITOR'],
  /** A command is then judged by what it changes. */
  draft: ['ADMIN', 'EDITOR', 'DRAFTER'],
  edit: ['ADMIN', 'EDITOR'],
  administer: ['ADMIN'],
  collect: ['ADMIN', 'EDITOR', 'INGEST', 'WRITE'],
  import: ['ADMIN', 'EDITOR', 'INGEST'],
  sendTransactional: ['ADMIN', 'EDITOR', 'INGEST'],
  useGraphql: ['ADMIN', 'EDITOR', 'DRAFTER', 'VIEWER', 'INGEST'],
} satisfies Record<string, readonly Role[]>;

export type Permission = keyof typeof PERMISSIONS;

export function unauthenticated(message: string): Refusal {
  return new Refusal(message, { code: 'UNAUTHENTICATED' });
}

export function may(caller: Caller, permission: Permission): boolean {
  const roles: readonly Role[] = PERMISSIONS[permission];
  if (roles.includes(caller.role)) return true;
  return permission === 'seePeople' && caller.personalData === true && may(caller, 'read');
}

/** A value that fewer people have may tell who they are. */
const CROWD = 10;

/** How many people must share a value for the caller to be shown it. */
export function fewestShownTo(caller: Caller): number {
  return may(caller, 'seePeople') ? 1 : CROWD;
}

/** A socket outlives the check of its key, so each use looks again for a revocation. */
export function authorize(catalog: Catalog, caller: Caller, permission: Permission): void {
  if (caller.keyId !== undefined && catalog.keys.get(caller.keyId)?.revokedAt !== null) {
    throw unauthenticated('This key has been revoked.');
  }

  if (may(caller, permission)) return;
  const needed =
    permission === 'seePeople'
      ? 'the right to see personal data, which an admin can give to a viewer or a drafter'
      : `the role ${PERMISSIONS[permission].join(' or ')}, not ${caller.role}`;
  throw new Refusal(`This needs ${needed}.`, { code: 'FORBIDDEN' });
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
