import { SECOND_MS } from '../../domain/common/time.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import type { Send } from '../../domain/send/send.ts';
import { targetOf } from '../../domain/send/target.ts';
import type { App } from '../app.ts';
import { type JobKind, type JobRun, jobId } from '../jobs/job-kind.ts';
import { isImportRunning } from '../jobs/running-import.ts';
import { isUnderCeiling } from './ceiling.ts';
import { claimFor, SEND_JOB } from './claim.ts';
import { deliver, endLapsedClaim } from './deliver.ts';
import { warnOnceOfLocalLinks } from './links.ts';
import { restorePause } from './restore-pause.ts';

const SENDS_AT_ONCE = 8;
const BATCH = 200;
/** A long run then gives the other jobs of its connection a turn. */
const RUN_MS = 30 * SECOND_MS;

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

  isDue: (app, id) => dueSends(app, id, 1).length > 0,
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
  if (isImportRunning(app)) return [];
  const { table } = app.models.sends;
  const due = table.due(experienceId, app.clock.now(), limit);

  const rationed = table.held('UNTRUSTED_CEILING', experienceId, Math.min(limit, SENDS_AT_ONCE));
  if (rationed.length === 0 || !isUnderCeiling(app)) return due;
  return [...rationed.filter(({ id }) => !due.some((send) => send.id === id)), ...due];
}

async function run(app: App, experienceId: string, job: JobRun) {
  const endsAt = app.clock.now() + RUN_MS;
  // After a failure it tries one message at a time, until one has gone through.
  const connectionId = app.catalog.experiences.get(experienceId)?.vehicle.connectionId ?? '';
  let isProven =
    app.jobs.stateOf({ id: jobId(sendJob, experienceId) }).failures === 0 &&
    app.models.jobs.lane(connectionId).pause === undefined;

  while (app.clock.now() < endsAt) {
    await app.models.runner.caughtUp();
    await app.models.membership.catchUp();
    // A message that always fails would otherwise end each run before the new ones have a turn.
    const due = dueSends(app, experienceId, BATCH)
      .sort((a, b) => a.attempts - b.attempts)
      .slice(0, isProven ? BATCH : 1);
    if (due.length === 0) break;

    await eachAtOnce(due, async (send) => {
      await job.check();
      if (isImportRunning(app)) return;
      if (await handle(app, send, job)) isProven = true;
    });
  }
  return undefined;
}

/** Answers whether a message of the job's own experience went out. */
async function handle(app: App, send: Send, job: JobRun): Promise<boolean> {
  const isLapsed = send.status === 'SENDING';
  if (isLapsed) await endLapsedClaim(app, send);

  const claim = isLapsed ? undefined : await claimFor(app, send);
  if (claim?.send.channel === 'email') warnOnceOfLocalLinks(app);
  const sender = { experienceId: send.experienceId, signal: job.signal };
  const isSent = claim !== undefined && (await deliver(app, claim, sender));
  await job.report(claim && !isSent ? { failed: 1 } : { done: 1 });
  return isSent && claim.send.experienceId === send.experienceId;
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
