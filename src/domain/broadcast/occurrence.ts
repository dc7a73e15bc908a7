// Each time that a broadcast goes out. Its events are in the broadcast's own stream. They hold
// nothing personal, and are stored, so these shapes only grow.
import type { Instant } from '../common/time.ts';
import { EXPIRY_HOURS, EXPIRY_MS } from '../message/send.ts';
import {
  type Broadcast,
  type BroadcastTest,
  isRecurring,
  type OccurrenceRef,
} from './broadcast.ts';
import { FIRST_ZONE, nextRun, sameClockTime } from './schedule.ts';

/** How one variant did in a test. */
export interface Score {
  readonly experienceId: string;
  readonly sent: number;
  /** How many of them were opened, clicked or converted, as the test asks. */
  readonly successes: number;
}

type Of<Data> = Data & { readonly scheduledAt: Instant };

export interface OccurrenceEventData {
  OccurrenceSkipped: Of<{ readonly zone: string; readonly reason: string }>;
  OccurrenceStarted: Of<{
    readonly zone: string;
    readonly inAudience: number;
    readonly test: BroadcastTest | null;
  }>;
  /** Everyone in it now has a send, or is counted here. */
  OccurrenceQueued: Of<{ readonly noAddress: number; readonly leftOut: number }>;
  TestSent: Of<{ readonly testEndsAt: Instant }>;
  WinnerChosen: Of<{ readonly winnerId: string; readonly scores: readonly Score[] }>;
  /** None of its sends waits any more. */
  OccurrenceEnded: Of<object>;
}

export type OccurrenceEvent = {
  [Type in keyof OccurrenceEventData]: {
    readonly type: Type;
    readonly data: OccurrenceEventData[Type];
  };
}[keyof OccurrenceEventData];

export interface Occurrence extends OccurrenceRef {
  /** The account's zone then. */
  readonly zone?: string;
  /** Why it was skipped, if it was. */
  readonly reason?: string;
  readonly started?: { readonly at: Instant; readonly position: string };
  readonly inAudience?: number;
  readonly test?: BroadcastTest | null;
  readonly queuedAt?: Instant;
  readonly noAddress?: number;
  readonly leftOut?: number;
  readonly testEndsAt?: Instant;
  readonly winnerId?: string;
  readonly scores?: readonly Score[];
  readonly endedAt?: Instant;
}

export function evolveOccurrence(
  occurrence: Occurrence,
  { type, data }: OccurrenceEvent,
  { at, position }: NonNullable<Occurrence['started']>,
): Occurrence {
  const next = { ...occurrence, ...data };
  if (type === 'OccurrenceStarted') return { ...next, started: { at, position } };
  if (type === 'OccurrenceQueued') return { ...next, queuedAt: at };
  if (type === 'OccurrenceSkipped' || type === 'OccurrenceEnded') return { ...next, endedAt: at };
  return next;
}

/** The key of each of its sends, so that a person gets it once. */
export function keyOf({ broadcastId, scheduledAt }: OccurrenceRef): string {
  return `${broadcastId}@${scheduledAt}`;
}

export interface Upcoming {
  /** In the account's zone. */
  readonly scheduledAt: Instant;
  /** At local time, it begins for everyone when it does for the first. */
  readonly startsAt: Instant;
}

/** The occurrence after `last`. A series leaves out what fell into a pause. */
export function nextOccurrence(
  broadcast: Pick<Broadcast, 'state' | 'activeSince' | 'schedule'>,
  last: Pick<Occurrence, 'scheduledAt' | 'zone'> | undefined,
  zone: string,
): Upcoming | undefined {
  const { state, activeSince, schedule } = broadcast;
  if (state !== 'ACTIVE' || activeSince === null) return undefined;
  if (last !== undefined && !isRecurring(broadcast)) return undefined;

  // The account may have moved to a zone in which the last one's time of day is yet to come.
  const lastTimes = last
    ? [last.scheduledAt, sameClockTime(last.scheduledAt, last.zone ?? zone, zone)]
    : [];
  const scheduledAt = schedule?.cron
    ? nextRun(schedule.cron, zone, Math.max(...lastTimes, activeSince))
    : (schedule?.at ?? activeSince);
  if (scheduledAt === undefined) return undefined;
  const startsAt = schedule?.localTime ? sameClockTime(scheduledAt, zone, FIRST_ZONE) : scheduledAt;
  return { scheduledAt, startsAt };
}

/** After an outage, people should get neither stale news nor several copies at once. */
export function reasonToMiss(
  broadcast: Broadcast,
  scheduledAt: Instant,
  zone: string,
  now: Instant,
): string | undefined {
  if (now - Math.max(scheduledAt, broadcast.activeSince ?? 0) > EXPIRY_MS) {
    return `It could not begin within ${EXPIRY_HOURS} hours of its time.`;
  }
  const next = nextOccurrence(broadcast, { scheduledAt }, zone);
  return next && next.scheduledAt <= now
    ? 'It could not begin before the next one was due.'
    : undefined;
}
