import type { Entity, Fact } from '../catalog/entity.ts';
import type { Instant } from '../common/time.ts';
import type { SelfPause } from '../deliverability/guard.ts';
import type { Schedule } from './schedule.ts';

export const TEST_MEASURES = ['OPENS', 'CLICKS', 'CONVERSIONS'] as const;
export type TestMeasure = (typeof TEST_MEASURES)[number];

/** The variants go to a share of the audience. After a wait, the rest get the best. */
export interface BroadcastTest {
  readonly percent: number;
  readonly seconds: number;
  readonly by: TestMeasure;
}

/** What an editor writes. */
export interface BroadcastContent {
  readonly description: string | null;
  readonly audienceId: string;
  /** Each of its variants has it too. */
  readonly topicId: string | null;
  /** Its variants, in order. A person gets one of them. */
  readonly experienceIds: readonly string[];
  readonly test: BroadcastTest | null;
  /** Without one, it goes when it is started. */
  readonly schedule: Schedule | null;
}

/** One time that a broadcast went out, or was to. */
export interface OccurrenceRef {
  readonly broadcastId: string;
  readonly scheduledAt: Instant;
}

/** A message to whoever is in an audience at one time, or at each of a series. */
export interface Broadcast extends Entity, BroadcastContent {
  readonly state: 'DRAFT' | 'ACTIVE' | 'PAUSED' | 'CANCELLED';
  /** It goes only to those who got this occurrence, and did not open it. */
  readonly unopenedOf: OccurrenceRef | null;
  /** Why it paused itself, until it is resumed. */
  readonly selfPause: SelfPause | null;
  /** Its start, or the end of its last pause. */
  readonly activeSince: Instant | null;
  /** When it had nothing left to send, for good. */
  readonly endedAt: Instant | null;
}

type Editable = BroadcastContent & Pick<Entity, 'name' | 'slug'>;

export type BroadcastEvent =
  | Fact<'BroadcastCreated', Editable & Pick<Broadcast, 'unopenedOf'>>
  | Fact<'BroadcastUpdated', Partial<Editable>>
  | Fact<'BroadcastStarted'>
  | Fact<'BroadcastPaused', { selfPause?: SelfPause }>
  | Fact<'BroadcastResumed'>
  | Fact<'BroadcastCancelled'>
  | Fact<'BroadcastEnded'>
  | Fact<'BroadcastDeleted'>
  | Fact<'BroadcastRestored', { slug: string }>;

/** It has been started, and may still send. */
export function isUnderWay({ state, endedAt }: Broadcast): boolean {
  return (state === 'ACTIVE' || state === 'PAUSED') && endedAt === null;
}

export function isOver({ state, endedAt }: Broadcast): boolean {
  return state === 'CANCELLED' || endedAt !== null;
}

export function isRecurring({ schedule }: Pick<Broadcast, 'schedule'>): boolean {
  return schedule?.cron != null;
}
