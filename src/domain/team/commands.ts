import { boundedText, oneOf } from '../catalog/input.ts';
import { badInput, conflict, limitExceeded, notFound, Refusal } from '../common/refusal.ts';
import type { Instant } from '../common/time.ts';
import { type Rights, rightsOf, TEAM_ROLES } from '../key/role.ts';
import {
  findMember,
  findUser,
  type ProviderAccount,
  type SingleSignOn,
  type Team,
  type TeamEvent,
  type TeamRecord,
  type User,
} from './team.ts';

export interface TeamContext {
  readonly team: Team;
  readonly now: Instant;
  readonly usersMax: number;
  /** The user who asks, if it is not a key. */
  readonly askerId?: string;
  newId(): string;
}

export interface TeamChange {
  /** The user whom it is about, or what else. */
  readonly subject: string;
  /** Absent if nothing changes. */
  readonly event?: TeamEvent;
  readonly record?: TeamRecord;
}

export type TeamCommand = (context: TeamContext) => TeamChange;

export interface UserInput {
  readonly name?: string | null;
  readonly role?: string | null;
  readonly personalData?: boolean | null;
}

const NAME_LENGTH_MAX = 100;

function validName(input: string | null | undefined): string | null {
  return boundedText('name', input?.replace(/[\s\p{Cc}]+/gu, ' '), NAME_LENGTH_MAX);
}

function validRights(role: string, personalData?: boolean | null): Rights {
  return rightsOf(oneOf('role', role, TEAM_ROLES), personalData);
}

function getMember(team: Team, id: string): User {
  const user = findMember(team, id);
  if (!user) throw notFound('user', id, 'id');
  return user;
}

function saving(user: User, record: TeamRecord): TeamChange {
  return { subject: user.id, event: { type: 'UserSaved', data: user }, record };
}

function signedOut(user: User): User {
  return { ...user, sessionEpoch: user.sessionEpoch + 1, linkEpoch: user.linkEpoch + 1 };
}

/** So whoever lowers or removes an admin is still one afterwards. */
function checkIsAnother({ askerId }: TeamContext, { id }: User, what: string): void {
  if (askerId === id) throw conflict(`You cannot ${what}. Ask another admin.`, 'id');
}

/** One who was removed comes back under the same id, so History goes on naming them. */
function newcomer(context: TeamContext, email: string, name: string | null, rights: Rights): User {
  const { team, now, usersMax, newId } = context;
  if (team.users.filter(({ removedAt }) => removedAt === null).length >= usersMax) {
    throw limitExceeded('users', `There can be at most ${usersMax} users.`);
  }
  const former = findUser(team, email);
  return {
    id: former?.id ?? newId(),
    email,
    name: name ?? former?.name ?? email,
    ...rights,
    passwordHash: null,
    account: null,
    sessionEpoch: former?.sessionEpoch ?? 0,
    linkEpoch: former?.linkEpoch ?? 0,
    invitedAt: now,
    removedAt: null,
  };
}

export function inviteUser(email: string, input: UserInput & { role: string }): TeamCommand {
  return (context) => {
    if (findMember(context.team, email)) throw conflict(`${email} is already a user.`, 'email');
    const rights = validRights(input.role, input.personalData);
    const user = newcomer(context, email, validName(input.name), rights);
    return saving(user, { action: 'invite', ...rights });
  };
}

/** A new role brings its own default for personal data. */
export function updateUser(id: string, input: UserInput): TeamCommand {
  return (context) => {
    const user = getMember(context.team, id);
    const role = input.role ?? user.role;
    const kept = role === user.role ? user.personalData : undefined;
    const rights = validRights(role, input.personalData ?? kept);
    if (role !== user.role) checkIsAnother(context, user, 'change your own role');

    const name = validName(input.name) ?? user.name;
    const isSame = name === user.name && rights.personalData === kept;
    if (isSame) return { subject: user.id };
    return saving({ ...user, name, ...rights }, { action: 'update', ...rights });
  };
}

export function renewLink(id: string): TeamCommand {
  return ({ team }) => {
    const user = getMember(team, id);
    return saving({ ...user, linkEpoch: user.linkEpoch + 1 }, { action: 'link' });
  };
}

export function setPassword(user: User, passwordHash: string, name?: string): TeamChange {
  const named = { ...user, name: validName(name) ?? user.name };
  return saving({ ...signedOut(named), passwordHash }, { action: 'password' });
}

export function removeUser(id: string): TeamCommand {
  return (context) => {
    const user = getMember(context.team, id);
    checkIsAnother(context, user, 'remove yourself');
    const removed = { ...signedOut(user), passwordHash: null, account: null };
    return saving({ ...removed, removedAt: context.now }, { action: 'remove' });
  };
}

export function eraseUser(id: string): TeamCommand {
  return (context) => {
    const { team } = context;
    const user = findUser(team, id);
    if (!user) throw notFound('user', id, 'id');
    checkIsAnother(context, user, 'erase yourself');

    const data = { ...team, users: team.users.filter((each) => each !== user) };
    return { subject: user.id, event: { type: 'TeamRestated', data }, record: { action: 'erase' } };
  };
}

export function saveSingleSignOn(singleSignOn: SingleSignOn | null): TeamChange {
  const standing = singleSignOn?.required ? 'required' : 'optional';
  return {
    subject: 'single-sign-on',
    event: { type: 'SingleSignOnSaved', data: { singleSignOn } },
    record: { action: 'singleSignOn', singleSignOn: singleSignOn ? standing : 'off' },
  };
}

export function validDomains(input: readonly string[]): string[] {
  const domains = input.map((each) => each.trim().toLowerCase().replace(/^@/, ''));
  const stray = domains.find((each) => !/^[\p{L}\d-]+(\.[\p{L}\d-]+)+$/u.test(each));
  if (stray === undefined) return [...new Set(domains)];
  throw badInput('domains', `"${stray}" is not a domain, such as example.com.`);
}

/** What a provider has said of someone who signed in there. */
export interface Arrival {
  readonly account: ProviderAccount;
  /** Only if it is verified. */
  readonly email: string | undefined;
  readonly name: string | undefined;
}

export type TurnedAway = 'unverified' | 'uninvited' | 'other-account';

export class NotAdmitted extends Refusal {
  constructor(readonly reason: TurnedAway) {
    super(`Single sign-on let nobody in (${reason}).`, { code: 'FORBIDDEN' });
  }
}

/** Finds or makes the user. One who was removed needs a new invitation, whatever their domain. */
export function admit({ account, email, name }: Arrival): TeamCommand {
  return (context) => {
    const { users, singleSignOn } = context.team;
    if (email === undefined) throw new NotAdmitted('unverified');
    if (!singleSignOn) throw new NotAdmitted('uninvited');

    const atProvider = users.filter((user) => user.account?.issuer === account.issuer);
    const known = atProvider.find((user) => user.account?.subject === account.subject);
    if (known) return { subject: known.id };

    const invited = findUser(context.team, email);
    if (invited && atProvider.includes(invited)) throw new NotAdmitted('other-account');
    const isWelcome = invited
      ? invited.removedAt === null
      : singleSignOn.domains.includes(email.slice(email.lastIndexOf('@') + 1));
    if (!isWelcome) throw new NotAdmitted('uninvited');

    const user = invited ?? newcomer(context, email, null, rightsOf(singleSignOn.role));
    const given = user.name === email ? validName(name?.slice(0, NAME_LENGTH_MAX)) : null;
    // Their invitation has been taken up, so its link must not set a password later.
    const joined = { ...user, name: given ?? user.name, account, linkEpoch: user.linkEpoch + 1 };
    return saving(joined, { action: 'join', role: user.role, personalData: user.personalData });
  };
}
