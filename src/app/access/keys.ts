import { createHmac, randomBytes } from 'node:crypto';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { inSequence } from '../../domain/catalog/context.ts';
import { allLive, get } from '../../domain/catalog/lookup.ts';
import { memoized } from '../../domain/catalog/memo.ts';
import * as commands from '../../domain/key/commands.ts';
import type { Key } from '../../domain/key/key.ts';
import type { Role } from '../../domain/key/role.ts';
import { alreadyDone } from '../idempotency.ts';
import type { Basics, Uses } from '../services.ts';
import { type Caller, SYSTEM, unauthenticated } from './permissions.ts';

type Deps = Basics & Uses<'change' | 'create' | 'hashKey'>;

const keysByHash = memoized(
  (keys: Catalog['keys']) => new Map([...keys.values()].map((key) => [key.hash, key])),
);

/** Keyed, so that a weak key which someone chose cannot be guessed from a copy of the log. */
function hashOf(app: Deps, secret: string): string {
  return createHmac('sha256', app.hashKey).update(`key:${secret}`).digest('hex');
}

function keyInput(app: Deps, name: string, role: Role, secret: string): commands.KeyInput {
  const hint = secret.length >= 24 ? secret.slice(-4) : '';
  return { name, role, hash: hashOf(app, secret), hint };
}

function newSecret(role: Role): string {
  return `baton_${role.toLowerCase()}_${randomBytes(20).toString('hex')}`;
}

export function authenticate(app: Deps, secret: string | undefined): Caller {
  if (!secret) throw unauthenticated('Send a key, as "Authorization: Bearer KEY".');

  const key = keysByHash(app.catalog.keys).get(hashOf(app, secret));
  if (!key || key.revokedAt !== null) throw unauthenticated('This key is unknown or revoked.');
  return callerOfKey(key);
}

export function callerOfKey({ id, name, role, personalData }: Key): Caller {
  return { name, role, personalData, keyId: id };
}

export function listKeys(app: Basics, caller: Caller): Key[] {
  app.authorize(caller, 'administer');
  return allLive(app.catalog, 'keys');
}

/** The answer is the only place where the secret is ever shown. */
export async function createKey(
  app: Deps,
  caller: Caller,
  input: Pick<commands.KeyInput, 'name' | 'role' | 'personalData'>,
) {
  const secret = newSecret(input.role);
  const command = commands.createKey({
    ...keyInput(app, input.name, input.role, secret),
    personalData: input.personalData,
  });
  const { catalog, id, isRepeat } = await app.create(caller, command, 'administer');
  if (isRepeat) throw alreadyDone('a secret is shown only once. Revoke that key, and make another');
  return { key: get(catalog, 'keys', id), secret };
}

export async function revokeKey(app: Uses<'change'>, caller: Caller, id: string): Promise<Key> {
  const { catalog } = await app.change(caller, commands.revokeKey(id), 'administer');
  return get(catalog, 'keys', id);
}

export type StartupKey =
  | { readonly status: 'generated'; readonly secret: string }
  | { readonly status: 'given' | 'existing' | 'revoked' };

/**
 * Makes sure that there is a key of this role. A given secret replaces the last one that was given
 * or generated. Without one, a random key is made if the role has none.
 */
export async function ensureKey(app: Deps, role: Role, given?: string): Promise<StartupKey> {
  const name = role.toLowerCase();
  const secret = given ?? newSecret(role);
  const input = keyInput(app, name, role, secret);

  const { catalog, events } = await app.change(SYSTEM, (context) => {
    const keys = allLive(context.catalog, 'keys');
    const usable = keys.filter((key) => key.revokedAt === null);
    const isSettled =
      given === undefined
        ? usable.some((key) => key.role === role)
        : keys.some((key) => key.hash === input.hash);
    if (isSettled) return [];

    const replaced = usable.filter((key) => key.name === name);
    const revocations = replaced.map(({ id }) => commands.revokeKey(id));
    return inSequence([...revocations, commands.createKey(input)])(context);
  });

  if (given === undefined) {
    return events.length > 0 ? { status: 'generated', secret } : { status: 'existing' };
  }
  return { status: keysByHash(catalog.keys).get(input.hash)?.revokedAt ? 'revoked' : 'given' };
}
