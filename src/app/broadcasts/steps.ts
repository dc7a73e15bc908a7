// What a broadcast has to do next. Each step ends in a logged fact, so none is lost or repeated.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isActive } from '../../domain/audience/audience.ts';
import { type Broadcast, isRecurring, type TestMeasure } from '../../domain/broadcast/broadcast.ts';
import { endBroadcast } from '../../domain/broadcast/lifecycle.ts';
import {
  keyOf,
  nextOccurrence,
  type Occurrence,
  type OccurrenceEvent,
  reasonToMiss,
} from '../../domain/broadcast/occurrence.ts';
import { isTestSent, progressOf } from '../../domain/broadcast/progress.ts';
import { bestOf, releaseTime } from '../../domain/broadcast/test.ts';
import { variantsOfBroadcast } from '../../domain/broadcast/variants.ts';
import { CANCELLED } from '../../domain/broadcast/wanted.ts';
import { type Instant, SECOND_MS } from '../../domain/common/time.ts';
import { broadcastStream } from '../../domain/log/streams.ts';
import type { HoldCode, SendEvent } from '../../domain/message/events.ts';
import { isParked, isWaiting, type Send } from '../../domain/message/send.ts';
import { SYSTEM } from '../access/permissions.ts';
import type { JobRun } from '../jobs/job-kind.ts';
import { amendSends } from '../outbox/amend.ts';
import { wronglyFailed } from '../outbox/due.ts';
import { queueOf } from '../outbox/queues.ts';
import { responseTo } from '../results/results.ts';
import type { Reads, Uses } from '../services.ts';
import type { QueueingDeps } from './queue.ts';
import { OccurrenceQueue } from './queue.ts';

export type StepDeps = QueueingDeps & Uses<'change'> & Reads<'broadcasts'>;

const SENDS_A_STEP = 2_000;
const SUCCESSES = { OPENS: 'opened', CLICKS: 'clicked', CONVERSIONS: 'converted' } as const;

export interface Step {
  /** When it is due. */
  readonly at: Instant;
  run(job: JobRun): Promise<unknown>;
}

const atOnce = (run: Step['run']): Step => ({ at: 0, run });

/** There is none while it only waits for the outbox, or for an editor. */
export function nextStep(app: StepDeps, broadcast: Broadcast): Step | undefined {
  const { revision, occurrences } = app.models.broadcasts.of(broadcast.id);
  const series = new Series(app, broadcast, revision);
  const open = occurrences.filter(({ endedAt }) => endedAt === undefined);

  const last = occurrences.at(-1);
  const upcoming = nextOccurrence(broadcast, last, app.catalog.settings.timeZone);
  const steps = open.flatMap((occurrence) => series.stepOf(occurrence) ?? []);
  if (upcoming) {
    steps.push({ at: upcoming.startsAt, run: (job) => series.begin(upcoming.scheduledAt, job) });
  }

  const hasNoMore = broadcast.state === 'CANCELLED' || (!upcoming && !isRecurring(broadcast));
  if (open.length === 0 && hasNoMore && broadcast.state !== 'PAUSED') {
    return atOnce(() => app.change(SYSTEM, endBroadcast(broadcast.id)));
  }
  return steps.sort((a, b) => a.at - b.at)[0];
}

/** A broadcast's occurrences, as they were at one revision of its stream. */
class Series {
  constructor(
    private readonly app: StepDeps,
    private readonly broadcast: Broadcast,
    private readonly revision: number,
  ) {}

  stepOf(occurrence: Occurrence): Step | undefined {
    const { scheduledAt, queuedAt, test, testEndsAt, winnerId } = occurrence;
    const { table } = this.app.models.messages;
    const has = (status: Send['status'], code?: HoldCode) =>
      table.idsWithKey(keyOf(occurrence), status, 1, code).length > 0;
    const isCancelled = this.broadcast.state === 'CANCELLED';

    if (queuedAt === undefined) {
      return atOnce(async (job) => this.queue(occurrence, await this.members(), job));
    }
    if (isCancelled && has('WAITING')) return atOnce((job) => this.cancel(occurrence, job));

    if (test && !isCancelled && winnerId === undefined) {
      if (testEndsAt !== undefined) {
        return { at: testEndsAt, run: () => this.chooseWinner(occurrence, test.by) };
      }
      if (!isTestSent(progressOf(table.countsOfKey(keyOf(occurrence))))) {
        return undefined;
      }
      const data = { scheduledAt, testEndsAt: this.app.clock.now() + test.seconds * SECOND_MS };
      return atOnce(() => this.log({ type: 'TestSent', data }));
    }

    if (has('WAITING', 'TEST')) return atOnce((job) => this.release(occurrence, job));
    if (has('WAITING') || has('SENDING') || this.hasSendsToReopen()) return undefined;
    return atOnce(() => this.log({ type: 'OccurrenceEnded', data: { scheduledAt } }));
  }

  private hasSendsToReopen(): boolean {
    const { app, broadcast } = this;
    return variantsOfBroadcast(app.catalog, broadcast).some(
      (variant) => wronglyFailed(app, queueOf(variant)).length > 0,
    );
  }

  async begin(scheduledAt: Instant, job: JobRun): Promise<unknown> {
    const { app, broadcast } = this;
    const { catalog, clock, models } = app;
    const zone = catalog.settings.timeZone;
    const reason = isActive(catalog.audiences.get(broadcast.audienceId))
      ? reasonToMiss(broadcast, scheduledAt, zone, clock.now())
      : 'Its audience had expired.';
    if (reason) return this.log({ type: 'OccurrenceSkipped', data: { scheduledAt, zone, reason } });

    const members = await this.members();
    // Building the audience can take long enough for an editor to step in.
    if (app.catalog.broadcasts.get(broadcast.id) !== broadcast) return undefined;
    const data = { scheduledAt, zone, inAudience: members.length, test: broadcast.test };
    if (!(await this.log({ type: 'OccurrenceStarted', data }))) return undefined;

    const started = models.broadcasts.lastStarted(broadcast.id);
    const series = new Series(app, broadcast, this.revision + 1);
    return started && series.queue(started, members, job);
  }

  private async members(): Promise<Uint32Array> {
    return (await this.app.models.membership.members(this.broadcast.audienceId)).toUint32Array();
  }

  private async queue(occurrence: Occurrence, members: Uint32Array, job: JobRun) {
    const { scheduledAt } = occurrence;
    const queue = new OccurrenceQueue(this.app, this.broadcast, occurrence);
    const without = await queue.fill(members, job);
    return this.log({ type: 'OccurrenceQueued', data: { scheduledAt, ...without } });
  }

  private async chooseWinner(occurrence: Occurrence, by: TestMeasure) {
    const { messages } = this.app.models;
    const scores = this.broadcast.experienceIds.map((experienceId) => ({
      experienceId,
      sent: 0,
      successes: 0,
    }));

    let seen = 0;
    for (const { id, experienceId } of messages.table.sentWithKey(keyOf(occurrence))) {
      const score = scores.find((each) => each.experienceId === experienceId);
      if (score) score.sent += 1;
      if (score && responseTo(this.app, id)[SUCCESSES[by]]) score.successes += 1;
      if (++seen % SENDS_A_STEP === 0) await nextTurn();
    }

    const winnerId = bestOf(scores)?.experienceId ?? '';
    const { scheduledAt } = occurrence;
    return this.log({ type: 'WinnerChosen', data: { scheduledAt, winnerId, scores } });
  }

  private release(occurrence: Occurrence, job: JobRun) {
    const { scheduledAt, test, testEndsAt = 0, winnerId: experienceId = '' } = occurrence;
    const { overdueCutoffAt } = this.app.catalog.settings;
    // A log that was restored may have been through this test before, and sent its winner.
    const earliestEnd = scheduledAt + (test?.seconds ?? 0) * SECOND_MS;
    const endsAt = overdueCutoffAt && earliestEnd <= overdueCutoffAt ? earliestEnd : testEndsAt;
    const isLocalTime = this.broadcast.schedule?.localTime ?? false;

    return this.amend(occurrence, 'TEST', job, (send) => {
      const dueAt = releaseTime(send.dueAt, endsAt, isLocalTime);
      const data = { sendId: send.id, experienceId, dueAt };
      return isParked(send) ? { type: 'SendReleased', data } : undefined;
    });
  }

  private cancel(occurrence: Occurrence, job: JobRun) {
    return this.amend(occurrence, undefined, job, (send) =>
      isWaiting(send)
        ? { type: 'SendSkipped', data: { sendId: send.id, ...CANCELLED } }
        : undefined,
    );
  }

  private async amend(
    occurrence: Occurrence,
    code: HoldCode | undefined,
    job: JobRun,
    stepFor: (send: Send) => SendEvent | undefined,
  ): Promise<void> {
    const { table } = this.app.models.messages;
    const ids = table.idsWithKey(keyOf(occurrence), 'WAITING', SENDS_A_STEP, code);
    await job.report({ done: await amendSends(this.app, ids, stepFor) });
  }

  /** Answers `false` if another worker has logged a step meanwhile. */
  private log(event: OccurrenceEvent): Promise<boolean> {
    const { id: subject } = this.broadcast;
    const facts = [{ ...event, subject }];
    return this.app.journal.append(broadcastStream(subject), this.revision, facts, SYSTEM.name);
  }
}
