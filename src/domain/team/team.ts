// Those who sign in as themselves. All of it is in the `team` stream, which an erasure starts afresh.
import type { Instant } from '../common/time.ts';
import type { Rights } from '../key/role.ts';

export interface User extends Rights {
  readonly id: string;
  /** In lower case. */
  readonly email: string;
  readonly name: string;
  readonly passwordHash: string | null;
  /** Who the provider of single sign-on says they are. An address can pass to someone else. */
  readonly account: ProviderAccount | null;
  /** Raising it ends all their sessions. */
  readonly sessionEpoch: number;
  /** Raising it spoils every link to set their password. */
  readonly linkEpoch: number;
  readonly invitedAt: Instant;
  readonly removedAt: Instant | null;
}

export interface ProviderAccount {
  readonly issuer: string;
  readonly subject: string;
}

export interface SingleSignOn {
  readonly issuer: string;
  readonly clientId: string;
  readonly sealedSecret: string;
  /** Anyone with a verified address at one of these becomes a user, with the role below. */
  readonly domains: readonly string[];
  readonly role: Rights['role'];
  /** Passwords do not work. */
  readonly required: boolean;
}

export interface Team {
  readonly users: readonly User[];
  /** The sessions that were signed out of, each until it would have run out. */
  readonly endedSessions: Readonly<Record<string, Instant>>;
  readonly singleSignOn: SingleSignOn | null;
  /** How often each way in has been closed. Opening it again brings back none of its sessions. */
  readonly closings: Readonly<Record<WayIn, number>>;
}

export type WayIn = 'password' | 'sso';

export const NO_TEAM: Team = {
  users: [],
  endedSessions: {},
  singleSignOn: null,
  closings: { password: 0, sso: 0 },
};

/** A session lasts while this stays as it was at the sign-in. Both parts only grow. */
export function epochOf({ closings }: Team, user: User, by: WayIn): number {
  return user.sessionEpoch + closings[by];
}

export interface TeamEventData {
  UserSaved: User;
  SessionEnded: { readonly id: string; readonly endsAt: Instant };
  SingleSignOnSaved: Pick<Team, 'singleSignOn'>;
  /** All that is still true, so that the events before it can be deleted. */
  TeamRestated: Team;
}

export type TeamEvent = {
  [Type in keyof TeamEventData]: { readonly type: Type; readonly data: TeamEventData[Type] };
}[keyof TeamEventData];

/** What History keeps of a change. It outlives an erasure, so it names a user only by id. */
export interface TeamRecord extends Partial<Rights> {
  readonly action:
    | 'invite'
    | 'join'
    | 'update'
    | 'link'
    | 'password'
    | 'remove'
    | 'erase'
    | 'singleSignOn';
  readonly singleSignOn?: 'off' | 'optional' | 'required';
}

export function evolveTeam(team: Team, event: TeamEvent, at: Instant): Team {
  switch (event.type) {
    case 'UserSaved': {
      const index = team.users.findIndex(({ id }) => id === event.data.id);
      const users = index < 0 ? [...team.users, event.data] : team.users.with(index, event.data);
      return { ...team, users };
    }
    case 'SessionEnded': {
      const running = Object.entries(team.endedSessions).filter(([, endsAt]) => endsAt > at);
      const { id, endsAt } = event.data;
      return { ...team, endedSessions: { ...Object.fromEntries(running), [id]: endsAt } };
    }
    case 'SingleSignOnSaved':
      return withSingleSignOn(team, event.data.singleSignOn);
    case 'TeamRestated':
      return event.data;
  }
}

function withSingleSignOn(team: Team, next: SingleSignOn | null): Team {
  const { singleSignOn: old, closings } = team;
  const password = closings.password + (next?.required && !old?.required ? 1 : 0);
  const sso = closings.sso + (old && old.issuer !== next?.issuer ? 1 : 0);
  return { ...team, singleSignOn: next, closings: { password, sso } };
}

/** Also one who was removed. */
export function findUser({ users }: Team, idOrEmail: string): User | undefined {
  const email = idOrEmail.trim().toLowerCase();
  return users.find((user) => user.id === idOrEmail || user.email === email);
}

export function findMember(team: Team, idOrEmail: string): User | undefined {
  const user = findUser(team, idOrEmail);
  return user?.removedAt === null ? user : undefined;
}

export function statusOf(user: User): 'INVITED' | 'ACTIVE' | 'REMOVED' {
  if (user.removedAt !== null) return 'REMOVED';
  return user.passwordHash === null && user.account === null ? 'INVITED' : 'ACTIVE';
}
