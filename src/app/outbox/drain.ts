// One run of a queue's job: it sends what is due, until it has had its time or reached a limit.
import { SECOND_MS } from '../../domain/common/time.ts';
import type { Send } from '../../domain/message/send.ts';
import { isAccountTrouble } from '../../domain/message/streak.ts';
import { type ProviderError, passingFailure } from '../../providers/provider-error.ts';
import type { JobRun, RunResult } from '../jobs/job-kind.ts';
import { originOf } from '../messages/origins.ts';
import type { Basics, Reads } from '../services.ts';
import { amendSends } from './amend.ts';
import { isUnderCeiling } from './ceiling.ts';
import type { ClaimDeps } from './claim.ts';
import { claimFor } from './claim.ts';
import type { DeliverDeps } from './deliver.ts';
import { deliver, endLapsedClaim } from './deliver.ts';
import { experiencesIn, jobIdOf, type Queue, roomFor } from './queues.ts';

export type DrainDeps = ClaimDeps & DeliverDeps & Reads<'jobs'>;

const SENDS_AT_ONCE = 8;
const BATCH = 200;
/** A long run then gives the other jobs of its connection a turn. */
const RUN_MS = 30 * SECOND_MS;
const ALIKE = 'Several messages in a row were refused alike.';

/** The ids of the queue's experiences that have messages to look at, and are not paused. */
export function activeIn(app: Basics & Reads<'messages'>, queue: Queue): string[] {
  const pending = new Set(app.models.messages.table.experiencesToCheck());
  return experiencesIn(app, queue)
    .filter((each) => pending.has(each.id) && !originOf(each).pauseOf?.(app.catalog, each))
    .map(({ id }) => id);
}

export function dueSends(
  app: Basics & Reads<'messages'>,
  experienceId: string,
  limit: number,
): Send[] {
  const { table } = app.models.messages;
  const due = table.due(experienceId, app.clock.now(), limit);

  const rationed = table.held('UNTRUSTED_CEILING', experienceId, Math.min(limit, SENDS_AT_ONCE));
  if (rationed.length === 0 || !isUnderCeiling(app)) return due;
  return [...rationed.filter(({ id }) => !due.some((send) => send.id === id)), ...due];
}

/** The sends that were ended by refusals which have turned out to be the account's. */
export function wronglyFailed(
  { models: { messages } }: Reads<'messages'>,
  { connectionId }: Queue,
): string[] {
  const streak = messages.streakOf(connectionId);
  const ids = isAccountTrouble(streak) ? streak.refusals.map(({ sendId }) => sendId) : [];
  return ids.filter((id) => messages.table.get(id)?.status === 'FAILED');
}

/**
 * A failure may be one experience's alone, as with a sender that is not verified. So it stops only
 * that experience, and is thrown once the others have had their turn.
 */
export class Drain {
  private readonly failures = new Map<string, ProviderError>();
  /** After a failure, each experience tries one message at a time until one has gone through. */
  private readonly isProbing: boolean;
  private readonly working = new Set<string>();
  /** The refusal that made a streak of them. */
  private suspect: ProviderError | undefined;

  constructor(
    private readonly app: DrainDeps,
    private readonly queue: Queue,
    private readonly job: JobRun,
  ) {
    this.isProbing =
      app.jobs.stateOf({ id: jobIdOf(queue) }).failures > 0 ||
      app.models.jobs.lane(queue.connectionId).pause !== undefined;
  }

  async run(): Promise<RunResult | undefined> {
    const { app, queue } = this;
    const endsAt = app.clock.now() + RUN_MS;
    const rooms = () => [roomFor(app, queue, 'second'), roomFor(app, queue, 'day')];

    while (app.clock.now() < endsAt) {
      await app.models.runner.caughtUp();
      // A run may have ended before it came to this, and the next acceptance ends the streak.
      await this.reopenStreak(ALIKE);
      const batch = this.nextBatch().slice(0, Math.min(...rooms().map(({ count }) => count)));
      if (batch.length === 0) break;

      await eachAtOnce(batch, (send) => this.handle(send));
      await this.checkStreak();
    }

    const [failure] = this.failures.values();
    if (failure) throw failure;
    const pauseMs = Math.max(...rooms().map(({ freeAt = 0 }) => freeAt - app.clock.now()));
    return pauseMs > 0 ? { pauseMs } : undefined;
  }

  private isStalled(experienceId: string): boolean {
    return this.failures.has(experienceId) || (this.isProbing && !this.working.has(experienceId));
  }

  /** Experiences take turns, so that a welcome mail does not wait behind a large broadcast. */
  private nextBatch(): Send[] {
    const ids = activeIn(this.app, this.queue).filter((id) => !this.failures.has(id));
    const turns = ids.flatMap((id) =>
      dueSends(this.app, id, BATCH)
        // A message that always fails would otherwise end each run before the new ones have a turn.
        .sort((a, b) => a.attempts - b.attempts)
        .slice(0, this.isStalled(id) ? 1 : BATCH)
        .map((send, turn) => ({ send, turn })),
    );
    return turns.sort((a, b) => a.turn - b.turn).map(({ send }) => send);
  }

  private async handle(due: Send): Promise<void> {
    const { app, job } = this;
    const { experienceId } = due;
    if (this.suspect || this.failures.has(experienceId)) return;
    await job.check();

    const isLapsed = due.status === 'SENDING';
    if (isLapsed) await endLapsedClaim(app, due);
    const claim = isLapsed ? undefined : await claimFor(app, due, (id) => this.isStalled(id));
    if (!claim) return job.report({ done: 1 });

    const isOwn = claim.send.experienceId === experienceId;
    const { refusal, isOfQueue } = await deliver(app, claim, { isOwn, signal: job.signal });
    if (!refusal && isOwn) this.working.add(experienceId);

    // Neither is reported, since a run that gets something done starts the back-off afresh.
    if (refusal && isOfQueue) this.fail(experienceId, refusal);
    else if (isOwn && refusal?.codes && this.isRefusingAll()) this.suspect = refusal;
    else await job.report(refusal ? { failed: 1 } : { done: 1 });
  }

  private fail(experienceId: string, failure: ProviderError): void {
    // A provider that asks for a pause means the whole connection.
    if (failure.retryAfterMs !== undefined) throw failure;
    this.failures.set(experienceId, failure);
  }

  private isRefusingAll(): boolean {
    return isAccountTrouble(this.app.models.messages.streakOf(this.queue.connectionId));
  }

  /** A refusal comes back sooner than an acceptance, so those under way have had their say first. */
  private async checkStreak(): Promise<void> {
    const { suspect } = this;
    this.suspect = undefined;
    if (!suspect || !this.isRefusingAll()) return;

    const reason = `${ALIKE} ${suspect.message}`;
    await this.reopenStreak(reason);
    throw passingFailure(reason);
  }

  private reopenStreak(reason: string) {
    return amendSends(this.app, wronglyFailed(this.app, this.queue), ({ id: sendId, status }) =>
      status === 'FAILED' ? { type: 'SendReopened', data: { sendId, reason } } : undefined,
    );
  }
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
