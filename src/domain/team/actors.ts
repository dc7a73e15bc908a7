// The log names a user by id alone, so that erasing them leaves no trace in it.
import type { Catalog } from '../catalog/catalog.ts';
import { SYSTEM_ACTOR, USER_ACTOR_PREFIX, VISITOR_ACTOR } from '../key/key.ts';
import { findUser, type Team, type User } from './team.ts';

export const actorOf = (userId: string) => USER_ACTOR_PREFIX + userId;

export function userIdIn(actor: string): string | undefined {
  return actor.startsWith(USER_ACTOR_PREFIX) ? actor.slice(USER_ACTOR_PREFIX.length) : undefined;
}

/** Users choose their own names, so one that could be taken for another's gets the address too. */
export function shownName(team: Team, { keys }: Catalog, user: User): string {
  const others = [...team.users.filter((each) => each !== user), ...keys.values()];
  const taken = [SYSTEM_ACTOR, VISITOR_ACTOR, ...others.map(({ name }) => name.toLowerCase())];
  return taken.includes(user.name.toLowerCase()) ? `${user.name} (${user.email})` : user.name;
}

export function nameOfUser(team: Team, catalog: Catalog, id: string): string {
  const user = findUser(team, id);
  return user ? shownName(team, catalog, user) : 'An erased user';
}
