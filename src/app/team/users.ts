import { badInput } from '../../domain/common/refusal.ts';
import { nameOfUser, userIdIn } from '../../domain/team/actors.ts';
import * as commands from '../../domain/team/commands.ts';
import type { User } from '../../domain/team/team.ts';
import { isEmailAddress } from '../../providers/email-address.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Reads } from '../services.ts';
import { administerTeam, dropRestated, type TeamDeps, userAfter } from './change-team.ts';
import { type Invitation, type LinkDeps, sendLink } from './links.ts';

type Deps = TeamDeps & LinkDeps;

export interface InviteInput extends commands.UserInput {
  readonly email: string;
  readonly role: string;
}

export function listUsers(app: Deps, caller: Caller): readonly User[] {
  app.authorize(caller, 'administer');
  return app.models.team.current.users;
}

export async function inviteUser(
  app: Deps,
  caller: Caller,
  input: InviteInput,
): Promise<Invitation> {
  app.authorize(caller, 'administer');
  const email = input.email.trim().toLowerCase();
  if (!isEmailAddress(email)) throw badInput('email', 'This must be one email address.');

  const change = await administerTeam(app, caller, commands.inviteUser(email, input));
  return sendLink(app, userAfter(app, change));
}

/** Their earlier links stop working. Their password works until they set another. */
export async function renewLink(app: Deps, caller: Caller, id: string): Promise<Invitation> {
  return sendLink(app, userAfter(app, await administerTeam(app, caller, commands.renewLink(id))));
}

export async function updateUser(app: Deps, caller: Caller, id: string, input: commands.UserInput) {
  return userAfter(app, await administerTeam(app, caller, commands.updateUser(id, input)));
}

export async function removeUser(app: Deps, caller: Caller, id: string): Promise<User> {
  return userAfter(app, await administerTeam(app, caller, commands.removeUser(id)));
}

export async function eraseUser(app: Deps, caller: Caller, id: string): Promise<string> {
  const { subject } = await administerTeam(app, caller, commands.eraseUser(id));
  await dropRestated(app);
  return subject;
}

/** What readers are shown of an actor in the log. */
export function nameOfActor(app: Basics & Reads<'team'>, actor: string): string {
  const id = userIdIn(actor);
  return id === undefined ? actor : nameOfUser(app.models.team.current, app.catalog, id);
}
