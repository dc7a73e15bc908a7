import { setImmediate as nextTurn } from 'node:timers/promises';
import { badInput, Refusal } from '../../domain/common/refusal.ts';
import { setPassword } from '../../domain/team/commands.ts';
import { findMember, type Team, type User } from '../../domain/team/team.ts';
import { whenCurrent } from '../../projections/catching-up.ts';
import { type Caller, unauthenticated } from '../access/permissions.ts';
import { changeTeam, type TeamDeps, THEMSELVES, userAfter } from './change-team.ts';
import { type LinkDeps, ownerOfLink, sendLink } from './links.ts';
import { hashPassword, isPassword } from './password-hash.ts';

type Deps = TeamDeps & LinkDeps;

function checkPasswordsWork({ singleSignOn }: Team): void {
  if (!singleSignOn?.required) return;
  throw new Refusal('Passwords are turned off here. Use single sign-on.', { code: 'FORBIDDEN' });
}

/** The team as every node has it, if its users may have passwords. */
async function teamWithPasswords(app: Deps): Promise<Team> {
  await app.models.runner.caughtUp();
  const team = await whenCurrent(() => app.models.team.current);
  checkPasswordsWork(team);
  return team;
}

/** Tries and resets are counted by address, so an id must not be a second name to ask under. */
async function memberAt(app: Deps, email: string): Promise<User | undefined> {
  const user = findMember(await teamWithPasswords(app), email);
  return user?.id === email ? undefined : user;
}

export async function checkPassword(app: Deps, email: string, password: string): Promise<User> {
  const user = await memberAt(app, email);
  const isRight = await isPassword(password, user?.passwordHash);
  if (user && isRight) return user;
  throw unauthenticated('The address or the password is wrong.');
}

export async function lookAtLink(app: Deps, token: string): Promise<User> {
  return ownerOfLink(app, await teamWithPasswords(app), token);
}

export async function redeemLink(app: Deps, token: string, password: string, name?: string) {
  const { email } = await lookAtLink(app, token);
  const hash = await hashPassword(password, email);
  const change = await changeTeam(app, THEMSELVES, ({ team }) => {
    checkPasswordsWork(team);
    return setPassword(ownerOfLink(app, team, token), hash, name);
  });
  return userAfter(app, change);
}

/** It ends every session of theirs, the caller's own too. */
export async function changePassword(app: Deps, caller: Caller, current: string, password: string) {
  const user = findMember(await teamWithPasswords(app), caller.userId ?? '');
  if (!user || !(await isPassword(current, user.passwordHash))) {
    throw badInput('current', 'This is not your present password.');
  }

  const hash = await hashPassword(password, user.email);
  const change = await changeTeam(app, THEMSELVES, ({ team }) => {
    app.authorize(caller, 'read');
    return setPassword(findMember(team, user.id) ?? user, hash);
  });
  return userAfter(app, change);
}

/** The mail is begun after the answer, so that not even its time tells whether there is such a user. */
export async function mailReset(app: Deps, email: string): Promise<void> {
  const user = await memberAt(app, email);
  // Whoever has only used single sign-on must not get a way round it that outlasts their job.
  if (!user || (user.account && user.passwordHash === null)) return;

  const warn = (problem: unknown) => {
    if (problem) app.logger.warn({ user: user.id }, 'A mail to reset a password was not sent.');
  };
  nextTurn()
    .then(() => sendLink(app, user))
    .then(({ mailProblem }) => warn(mailProblem), warn);
}
