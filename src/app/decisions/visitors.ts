import { normalizeIdentifier } from '../../domain/activity/identifiers.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import { type Profile, spanId } from '../../domain/profile/profile.ts';
import type { Caller, Permission } from '../access/permissions.ts';
import type { App } from '../app.ts';
import { collect } from '../collection/collect.ts';
import { type Identity, identifierKey } from '../profiles/lookup.ts';

const NO_ROW = -1;

export function isPublic(caller: Caller): boolean {
  return caller.role === 'WRITE';
}

/** A public key may act for a browser that it names by `_uid`. Any other needs the permission. */
export function authorizeFor(
  app: App,
  caller: Caller,
  identity: Identity | null | undefined,
  permission: Permission,
): void {
  app.authorize(caller, isPublic(caller) ? 'collect' : permission);
  if (isPublic(caller) && identity?.key !== '_uid') {
    throw new Refusal('A public key names a visitor by _uid alone.', { code: 'FORBIDDEN' });
  }
}

/**
 * The empty profile that a browser's first event would start. Other identifiers get none: asking
 * about an address must not put it in audiences that are sent mail.
 */
export function strangerOf(app: App, identity: Identity): Profile | undefined {
  const key = identity.key === '_uid' ? identifierKey(app, identity) : undefined;
  const value = key && normalizeIdentifier('_uid', identity.value);
  if (!key || !value) return undefined;

  const link = app.models.profiles.people.link(key);
  if (link?.erasedAt !== undefined) return undefined;

  const now = app.clock.now();
  return {
    row: NO_ROW,
    id: spanId({ key, generation: link?.rows.length ?? 0 }),
    identifiers: [{ kind: '_uid', value, key, firstSeen: now, lastSeen: now }],
    spans: [],
    joins: [],
    apartFrom: [],
    facts: new Map(),
  };
}

/** Starts a stranger's profile, so that what they are shown counts towards caps and results. */
export async function admitStranger(app: App, caller: Caller, { value }: Identity): Promise<void> {
  const event = { event: 'identify', _uid: value, passive: true };
  await collect(app, caller, [event], { source: 'decisions' });
}
