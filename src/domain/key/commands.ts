import type { Command } from '../catalog/context.ts';
import { oneOf } from '../catalog/input.ts';
import { allLive, get } from '../catalog/lookup.ts';
import { newNaming } from '../catalog/naming.ts';
import { conflict } from '../common/refusal.ts';
import { type Key, SYSTEM_ACTOR, USER_ACTOR_PREFIX, VISITOR_ACTOR } from './key.ts';
import { ROLES, rightsOf } from './role.ts';

export type KeyInput = Pick<Key, 'name' | 'role' | 'hash' | 'hint'> & {
  readonly personalData?: boolean | null;
};

export function createKey(input: KeyInput): Command {
  return ({ catalog, newId }) => {
    const naming = newNaming(catalog, 'keys', { name: input.name });
    const rights = rightsOf(oneOf('role', input.role, ROLES), input.personalData);

    // The name is the actor in the history, so it has to say which key acted.
    const actor = naming.name.toLowerCase();
    if ([SYSTEM_ACTOR, VISITOR_ACTOR].includes(actor) || actor.startsWith(USER_ACTOR_PREFIX)) {
      throw conflict(`Baton's log uses the name "${naming.name}" itself. Choose another.`, 'name');
    }
    const keys = allLive(catalog, 'keys');
    if (keys.some((key) => key.name === naming.name && key.revokedAt === null)) {
      throw conflict(`There is already a key named "${naming.name}".`, 'name');
    }
    if (keys.some((key) => key.hash === input.hash)) {
      throw conflict('Another key has, or had, the same secret.');
    }

    const data = { ...naming, ...rights, hash: input.hash, hint: input.hint };
    return [{ type: 'KeyCreated', subject: newId(), data }];
  };
}

export function revokeKey(id: string): Command {
  return ({ catalog }) => {
    const key = get(catalog, 'keys', id);
    return key.revokedAt === null ? [{ type: 'KeyRevoked', subject: key.id, data: {} }] : [];
  };
}
