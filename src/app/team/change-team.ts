import { notFound } from '../../domain/common/refusal.ts';
import type { LogFact } from '../../domain/log/events.ts';
import { TEAM_RECORDS_STREAM, TEAM_STREAM } from '../../domain/log/streams.ts';
import { actorOf } from '../../domain/team/actors.ts';
import type { TeamChange, TeamCommand } from '../../domain/team/commands.ts';
import { findUser, type User } from '../../domain/team/team.ts';
import type { Caller } from '../access/permissions.ts';
import { newId } from '../ids.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { untilWritten } from '../turns.ts';

export type TeamDeps = Basics & Uses<'journal' | 'store' | 'turns'> & Reads<'runner' | 'team'>;

/** For a change that the user whom it is about makes, before they have a session. */
export const THEMSELVES = Symbol('themselves');

/** Decides on the team as all nodes have it, and appends at the revision that it read. */
export function changeTeam(
  app: TeamDeps,
  actor: string | typeof THEMSELVES,
  command: TeamCommand,
): Promise<TeamChange> {
  async function attempt() {
    await app.models.runner.caughtUp();
    const { current: team, revision } = app.models.team;
    const change = command({ team, now: app.clock.now(), usersMax: app.limits.users, newId });
    const { subject, event, record } = change;
    if (!event) return change;

    const name = actor === THEMSELVES ? actorOf(subject) : actor;
    const fact: LogFact = { ...event, subject };
    if (!(await app.journal.append(TEAM_STREAM, revision, [fact], name))) return undefined;
    if (record) {
      const kept: LogFact = { type: 'TeamChanged', subject, data: record };
      await app.journal.append(TEAM_RECORDS_STREAM, 'any', [kept], name);
    }
    return change;
  }
  return app.turns.take(TEAM_STREAM, () => untilWritten(attempt));
}

/** The caller is checked at the same revision, so two admins cannot remove each other. */
export async function administerTeam(app: TeamDeps, caller: Caller, command: TeamCommand) {
  const change = await changeTeam(app, caller.name, (context) => {
    app.authorize(caller, 'administer');
    return command({ ...context, askerId: caller.userId });
  });
  caller.onOutcome?.(change.event !== undefined);
  return change;
}

/** The user as a change left them. */
export function userAfter(app: Reads<'team'>, { subject, event }: TeamChange): User {
  const user =
    event?.type === 'UserSaved' ? event.data : findUser(app.models.team.current, subject);
  if (!user) throw notFound('user', subject, 'id');
  return user;
}

/** Deletes what an erasure has restated. A start calls it too, in case the last one was cut short. */
export async function dropRestated(app: Uses<'journal' | 'store'>): Promise<void> {
  const events = await app.store.readStream(TEAM_STREAM);
  const last = events.findLast(({ type }) => type === 'TeamRestated');
  if (!last || last === events[0]) return;
  await app.journal.truncate([{ stream: TEAM_STREAM, keepFrom: last.revision }]);
}
