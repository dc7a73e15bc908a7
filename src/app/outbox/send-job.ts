import { SECOND_MS } from '../../domain/common/time.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import type { Send } from '../../domain/message/send.ts';
import { isAccountTrouble } from '../../domain/message/streak.ts';
import { targetOf } from '../../domain/trigger/target.ts';
import { ProviderError, passingFailure } from '../../providers/provider-error.ts';
import type { App } from '../app.ts';
import { type JobKind, type JobRun, jobId } from '../jobs/job-kind.ts';
import { warnOnceOfLocalLinks } from '../messages/links.ts';
import { isUnderCeiling } from './ceiling.ts';
import { claimFor, SEND_JOB } from './claim.ts';
import { type Answer, deliver, endLapsedClaim } from './deliver.ts';
import { reopenSends } from './reopen.ts';
import { restorePause } from './restore-pause.ts';

const SENDS_AT_ONCE = 8;
const BATCH = 200;
/** A long run then gives the other jobs of its connection a turn. */
const RUN_MS = 30 * SECOND_MS;
const ALIKE = 'Several messages in a row were refused alike.';

/** Sends what is due for one experience. */
export const sendJob: JobKind = {
  name: SEND_JOB,

  list: (app) =>
    sendingExperiences(app).map(({ id, name, vehicle }) => ({
      subject: id,
      title: `Send "${name}"`,
      connectionId: vehicle.connectionId ?? undefined,
      audienceId: targetOf(id),
    })),

  isDue: (app, id) => dueSends(app, id, 1).length > 0 || wronglyFailed(app, id).length > 0,
  backlog: (app, id) => app.models.sends.table.countDue(id, app.clock.now()),
  blocker: (app, id) => restorePause(app) ?? missingPublicUrl(app, id),
  pausesConnection: true,
  run,
};

/** Those that are published to send, or still have sends to end. */
export function sendingExperiences({ models, catalog }: App): Experience[] {
  const { history, table } = models.sends;
  return [...history.versions.keys()]
    .filter((id) => history.openings.has(id) || table.hasUnended(id))
    .flatMap((id) => catalog.experiences.get(id) ?? []);
}

function missingPublicUrl({ hasPublicUrl, catalog }: App, experienceId: string) {
  const isMail = catalog.experiences.get(experienceId)?.vehicle.channel === 'email';
  return isMail && !hasPublicUrl
    ? 'Mail waits until BATON_PUBLIC_URL is set, because nobody could use its unsubscribe link.'
    : undefined;
}

function dueSends(app: App, experienceId: string, limit: number): Send[] {
  const { table } = app.models.sends;
  const due = table.due(experienceId, app.clock.now(), limit);

  const rationed = table.held('UNTRUSTED_CEILING', experienceId, Math.min(limit, SENDS_AT_ONCE));
  if (rationed.length === 0 || !isUnderCeiling(app)) return due;
  return [...rationed.filter(({ id }) => !due.some((send) => send.id === id)), ...due];
}

async function run(app: App, experienceId: string, job: JobRun) {
  const endsAt = app.clock.now() + RUN_MS;
  const connectionId = connectionOf(app, experienceId);
  // After a failure it tries one message at a time, until one has gone through.
  let hasWorked =
    app.jobs.stateOf({ id: jobId(sendJob, experienceId) }).failures === 0 &&
    app.models.jobs.lane(connectionId).pause === undefined;

  while (app.clock.now() < endsAt) {
    await app.models.runner.caughtUp();
    await app.models.membership.catchUp();
    // A run may have ended before it came to this, and the next acceptance ends the streak.
    await reopenStreak(app, experienceId, ALIKE);
    // A message that always fails would otherwise end each run before the new ones have a turn.
    const due = dueSends(app, experienceId, BATCH)
      .sort((a, b) => a.attempts - b.attempts)
      .slice(0, hasWorked ? BATCH : 1);
    if (due.length === 0) break;

    let suspect: ProviderError | undefined;
    await eachAtOnce(due, async (send) => {
      if (suspect) return;
      await job.check();
      const { answer, isOwn } = await handle(app, send, job);
      const refusal = answer instanceof ProviderError ? answer : undefined;

      if (isOwn && !refusal) hasWorked = true;
      // It is not reported, since a run that gets something done starts the back-off afresh.
      if (isOwn && refusal?.codes && isRefusingAll(app, connectionId)) suspect = refusal;
      else await job.report(refusal ? { failed: 1 } : { done: 1 });
    });
    // A refusal comes back sooner than an acceptance, so those under way have had their say first.
    if (suspect && isRefusingAll(app, connectionId)) {
      const reason = `${ALIKE} ${suspect.message}`;
      await reopenStreak(app, experienceId, reason);
      throw passingFailure(reason);
    }
  }
  return undefined;
}

/** The provider's answer, if one was called, and whether that was for this job's own experience. */
async function handle(
  app: App,
  send: Send,
  { signal }: JobRun,
): Promise<{ answer?: Answer; isOwn?: boolean }> {
  const isLapsed = send.status === 'SENDING';
  if (isLapsed) await endLapsedClaim(app, send);

  const claim = isLapsed ? undefined : await claimFor(app, send);
  if (!claim) return {};
  if (claim.send.channel === 'email') warnOnceOfLocalLinks(app);
  const answer = await deliver(app, claim, { experienceId: send.experienceId, signal });
  return { answer, isOwn: claim.send.experienceId === send.experienceId };
}

function isRefusingAll({ models }: App, connectionId: string): boolean {
  return isAccountTrouble(models.sends.streakOf(connectionId));
}

function connectionOf({ catalog }: App, experienceId: string): string {
  return catalog.experiences.get(experienceId)?.vehicle.connectionId ?? '';
}

/** The sends that were ended by refusals which have turned out to be the account's. */
function wronglyFailed(app: App, experienceId: string): string[] {
  const { sends } = app.models;
  const streak = sends.streakOf(connectionOf(app, experienceId));
  const ids = isAccountTrouble(streak) ? streak.refusals.map(({ sendId }) => sendId) : [];
  return ids.filter((id) => sends.table.get(id)?.status === 'FAILED');
}

function reopenStreak(app: App, experienceId: string, reason: string) {
  return reopenSends(app, wronglyFailed(app, experienceId), { from: 'FAILED', reason });
}

/** After a failure it starts no more, and waits for those under way before it throws. */
async function eachAtOnce<T>(items: readonly T[], work: (item: T) => Promise<void>) {
  const rest = [...items];
  const failures: unknown[] = [];

  const worker = async () => {
    for (let item = rest.shift(); item && failures.length === 0; item = rest.shift()) {
      await work(item).catch((error) => failures.push(error));
    }
  };
  await Promise.all(Array.from({ length: SENDS_AT_ONCE }, worker));
  if (failures.length > 0) throw failures[0];
}
