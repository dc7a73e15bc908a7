// A session is a signed token, so signing in writes nothing. What ends one early is in the log.
import { randomBytes } from 'node:crypto';
import { TEAM_STREAM } from '../../domain/log/streams.ts';
import { actorOf } from '../../domain/team/actors.ts';
import { epochOf, findMember, type User, type WayIn } from '../../domain/team/team.ts';
import { whenCurrent } from '../../projections/catching-up.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { changeTeam, type TeamDeps } from '../team/change-team.ts';
import { callerOfKey } from './keys.ts';
import type { Caller, Session } from './permissions.ts';
import { sign, signedParts } from './signed.ts';

type Deps = Basics & Uses<'hashKey'> & Reads<'runner' | 'team'>;

export const SESSION_SECONDS = 7 * 24 * 60 * 60;

function tokenFor(app: Deps, ownerId: string, by: Session['by'], epoch: number): string {
  const endsAt = app.clock.now() + SESSION_SECONDS * 1000;
  return sign(app, 'session', [ownerId, endsAt, randomBytes(12).toString('hex'), by, epoch]);
}

/** Trades a key for a token that names it, and holds no secret. */
export function startKeySession(app: Deps, caller: Caller): string {
  app.authorize(caller, 'read');
  return tokenFor(app, caller.keyId ?? '', 'key', 0);
}

export function startUserSession(app: Deps, user: User, by: WayIn): string {
  return tokenFor(app, user.id, by, epochOf(app.models.team.current, user, by));
}

function callerOfUser({ id, role, personalData }: User): Caller {
  return { name: actorOf(id), role, personalData, userId: id };
}

/** Nobody, if the token is forged or its session is over. */
export function callerOfSession(app: Deps, token: string): Caller | undefined {
  // An earlier release's token has only the first two parts.
  const [ownerId = '', endsAt, id = `${ownerId}.${endsAt}`, by = 'key', epoch = 0] = signedParts(
    app,
    'session',
    token,
  );
  const session = { id, endsAt: Number(endsAt), by, epoch: Number(epoch) } as Session;

  const key = app.catalog.keys.get(ownerId);
  const user = by === 'key' ? undefined : findMember(app.models.team.current, ownerId);
  const owner = key?.revokedAt === null ? callerOfKey(key) : user && callerOfUser(user);
  const caller = owner && { ...owner, session };
  return caller && isStillSignedIn(app, caller) ? caller : undefined;
}

/** A socket outlives the check of its cookie. With other rights, it has to be opened again. */
export function isStillSignedIn(
  app: Deps,
  { session, userId, role, personalData }: Caller,
): boolean {
  if (!session) return true;
  if (session.endsAt <= app.clock.now()) return false;
  // A key does not wait while an upgrade fills the model for the first time.
  if (userId === undefined && app.models.runner.behind.has('team')) return true;

  const team = app.models.team.current;
  if (Object.hasOwn(team.endedSessions, session.id)) return false;
  if (userId === undefined || session.by === 'key') return true;

  const user = findMember(team, userId);
  const { singleSignOn } = team;
  return (
    user !== undefined &&
    epochOf(team, user, session.by) === session.epoch &&
    user.role === role &&
    user.personalData === personalData &&
    (session.by === 'sso' ? singleSignOn !== null : !singleSignOn?.required)
  );
}

/** Waits for what other nodes have acknowledged of the team. While the log is away, it goes by what it has. */
export async function catchUpWithTeam(app: Deps & Uses<'store'>, token: string): Promise<void> {
  const [, , , by = 'key'] = signedParts(app, 'session', token);
  if (by === 'key' && app.models.runner.behind.has('team')) return;

  const { revision } = await whenCurrent(() => app.models.team);
  const unseen = await app.store.readStream(TEAM_STREAM, revision + 1, 1).catch(() => []);
  if (unseen.length > 0) await app.models.runner.caughtUp();
}

export async function endSession(app: TeamDeps, { name, session }: Caller): Promise<void> {
  if (!session) return;
  const { id, endsAt } = session;
  await changeTeam(app, name, () => ({
    subject: id,
    event: { type: 'SessionEnded', data: { id, endsAt } },
  }));
}
