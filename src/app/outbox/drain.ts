// One run of a queue's job: it sends what is due, until it has had its time or reached a limit.
import { type Instant, SECOND_MS } from '../../domain/common/time.ts';
import type { Send } from '../../domain/message/send.ts';
import { isAccountTrouble } from '../../domain/message/streak.ts';
import { type ProviderError, passingFailure } from '../../providers/provider-error.ts';
import type { JobRun, RunResult } from '../jobs/job-kind.ts';
import type { Reads } from '../services.ts';
import { amendSends } from './amend.ts';
import { type ClaimDeps, claimFor } from './claim.ts';
import { type DeliverDeps, deliver, endLapsedClaim } from './deliver.ts';
import { dueSends, pendingIn, wronglyFailed } from './due.ts';
import { jobIdOf, type Queue, roomFor } from './queues.ts';

export type DrainDeps = ClaimDeps & DeliverDeps & Reads<'jobs'>;

const SENDS_AT_ONCE = 8;
const BATCH = 200;
/** A long run then gives the other jobs of its connection a turn. */
const RUN_MS = 30 * SECOND_MS;
const ALIKE = 'Several messages in a row were refused alike.';

/**
 * A failure may be one experience's alone, as with a sender that is not verified. So it stops only
 * that experience, and is thrown once the others have had their turn.
 */
export class Drain {
  private readonly endsAt: Instant;
  private line: Send[] = [];
  private readonly inHand = new Set<Send>();
  /** Those in hand that the provider has not accepted. */
  private readonly onTheirWay = new Set<Send>();
  private wake = () => {};

  private readonly failures = new Map<string, ProviderError>();
  /** After a failure, each experience tries one message at a time until one has gone through. */
  private readonly isProbing: boolean;
  private readonly working = new Set<string>();
  /** The refusal that made a streak of them. */
  private suspect: ProviderError | undefined;
  /** What ends the whole run, once those in hand have been answered. */
  private stop: { readonly cause: unknown } | undefined;

  constructor(
    private readonly app: DrainDeps,
    private readonly queue: Queue,
    private readonly job: JobRun,
  ) {
    this.endsAt = app.clock.now() + RUN_MS;
    this.isProbing =
      app.jobs.stateOf({ id: jobIdOf(queue) }).failures > 0 ||
      app.models.jobs.lane(queue.connectionId).pause !== undefined;
  }

  async run(): Promise<RunResult | undefined> {
    // So that a message which is queued meanwhile does not wait for a slow one's answer.
    const unsubscribe = this.app.models.runner.advances.add(() => this.wake());
    try {
      do await this.settleStreak();
      while (await this.sendWhileDue());
    } finally {
      unsubscribe();
    }

    const [failure] = this.failures.values();
    // The back-off stays short even for a lasting failure, since other experiences share it.
    if (failure) throw passingFailure(failure.message);
    const pauseMs = Math.max(
      ...this.rooms().map(({ freeAt = 0 }) => freeAt - this.app.clock.now()),
    );
    return pauseMs > 0 ? { pauseMs } : undefined;
  }

  /** Keeps several in hand, until none is. Returns whether it sent, or tried to send, any. */
  private async sendWhileDue(): Promise<boolean> {
    let hasStarted = false;
    for (;;) {
      const send = this.onTheirWay.size < SENDS_AT_ONCE ? this.next() : undefined;
      if (send) this.start(send);
      else if (this.inHand.size === 0) break;
      else await this.woken();
      hasStarted = true;
    }
    if (this.stop) throw this.stop.cause;
    return hasStarted;
  }

  private woken(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  private next(): Send | undefined {
    const givesWay = this.queue.policy === 'MARKETING' || this.failures.size > 0;
    if (this.stop || this.suspect || (givesWay && this.app.clock.now() >= this.endsAt)) {
      return undefined;
    }
    if (this.line.length === 0) this.line = this.nextLine();
    return this.line.shift();
  }

  /** Experiences take turns, so that a welcome mail does not wait behind a large broadcast. */
  private nextLine(): Send[] {
    const { app, queue } = this;
    const inHand = [...this.inHand];
    const room = Math.min(...this.rooms().map(({ count }) => count)) - inHand.length;
    if (room <= 0) return [];

    const lines = pendingIn(app, queue)
      .filter(({ id }) => !this.failures.has(id))
      .map((experience) => {
        const own = inHand.filter(({ experienceId }) => experienceId === experience.id);
        return (
          dueSends(app, experience, BATCH)
            .filter((send) => !own.some(({ id }) => id === send.id))
            // One that always fails would otherwise end each run before the new ones have a turn.
            .sort((a, b) => a.attempts - b.attempts)
            .slice(0, this.isStalled(experience.id) ? Math.max(0, 1 - own.length) : BATCH)
        );
      })
      .filter(({ length }) => length > 0);

    // Where there is room for only a few, each line goes on from where the last one ended.
    const first = app.models.messages.usageOf(queue.connectionId).calls % lines.length;
    return [...lines.slice(first), ...lines.slice(0, first)]
      .flatMap((line) => line.map((send, turn) => ({ send, turn })))
      .sort((a, b) => a.turn - b.turn)
      .slice(0, Math.min(room, BATCH))
      .map(({ send }) => send);
  }

  private rooms() {
    return [roomFor(this.app, this.queue, 'second'), roomFor(this.app, this.queue, 'day')];
  }

  private isStalled(experienceId: string): boolean {
    return this.failures.has(experienceId) || (this.isProbing && !this.working.has(experienceId));
  }

  private start(send: Send): void {
    this.inHand.add(send);
    this.onTheirWay.add(send);
    void this.handle(send)
      .catch((cause) => {
        this.stop ??= { cause };
      })
      .finally(() => {
        this.inHand.delete(send);
        this.onTheirWay.delete(send);
        this.wake();
      });
  }

  private async handle(due: Send): Promise<void> {
    const { app, job } = this;
    await job.check();

    const isLapsed = due.status === 'SENDING';
    if (isLapsed) await endLapsedClaim(app, due);
    const claim = isLapsed ? undefined : await claimFor(app, due, (id) => this.isStalled(id));
    if (!claim) return job.report({ done: 1 });

    const isOwn = claim.send.experienceId === due.experienceId;
    // The next claim then follows this answer in the log, and the two share a disk sync.
    const onAccepted = () => {
      this.onTheirWay.delete(due);
      this.wake();
    };
    const { refusal, isOfQueue } = await deliver(app, claim, {
      isOwn,
      signal: job.signal,
      onAccepted,
    });
    if (!refusal && isOwn) this.working.add(due.experienceId);

    // Neither is reported, since a run that gets something done starts the back-off afresh.
    if (refusal && isOfQueue) this.fail(due.experienceId, refusal);
    else if (isOwn && refusal?.codes && this.isRefusingAll()) this.suspect = refusal;
    else await job.report(refusal ? { failed: 1 } : { done: 1 });
  }

  private fail(experienceId: string, failure: ProviderError): void {
    // A provider that asks for a pause means the whole connection.
    if (failure.retryAfterMs !== undefined) throw failure;
    this.failures.set(experienceId, failure);
    this.line = this.line.filter((send) => send.experienceId !== experienceId);
  }

  private isRefusingAll(): boolean {
    return isAccountTrouble(this.app.models.messages.streakOf(this.queue.connectionId));
  }

  /**
   * A refusal comes back sooner than an acceptance, so this is asked only with nothing in hand. An
   * earlier run may have ended before it came to this.
   */
  private async settleStreak(): Promise<void> {
    const { app, queue, suspect } = this;
    this.suspect = undefined;
    const isFailure = suspect && this.isRefusingAll();
    const reason = isFailure ? `${ALIKE} ${suspect.message}` : ALIKE;

    await amendSends(app, wronglyFailed(app, queue), ({ id: sendId, status }) =>
      status === 'FAILED' ? { type: 'SendReopened', data: { sendId, reason } } : undefined,
    );
    if (isFailure) throw passingFailure(reason);
  }
}
