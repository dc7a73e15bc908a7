import type { SendCount } from '../message/send.ts';
import type { Broadcast } from './broadcast.ts';
import type { Occurrence } from './occurrence.ts';

/** How the sends of an occurrence stand. */
export interface Progress {
  /** They go as soon as their time has come, and the connection gets to them. */
  readonly inLine: number;
  /** Something about the person, such as quiet hours, holds them up. */
  readonly held: number;
  readonly awaitingWinner: number;
  readonly sent: number;
  readonly unconfirmed: number;
  readonly failed: number;
  readonly skipped: number;
}

const BY_STATUS = {
  SENDING: 'inLine',
  SENT: 'sent',
  UNCONFIRMED: 'unconfirmed',
  FAILED: 'failed',
  SKIPPED: 'skipped',
} as const;

function standingOf({ status, code }: SendCount): keyof Progress {
  if (status !== 'WAITING') return BY_STATUS[status];
  if (code === undefined) return 'inLine';
  return code === 'TEST' ? 'awaitingWinner' : 'held';
}

export function progressOf(counts: readonly SendCount[]): Progress {
  const waiting = { inLine: 0, held: 0, awaitingWinner: 0 };
  const progress = { ...waiting, sent: 0, unconfirmed: 0, failed: 0, skipped: 0 };
  for (const each of counts) progress[standingOf(each)] += each.count;
  return progress;
}

/** A test's wait begins once its share has gone out. It does not wait for a few who are held. */
export function isTestSent({ inLine, held, sent, unconfirmed }: Progress): boolean {
  return inLine === 0 && held <= sent + unconfirmed;
}

export type BroadcastStatus =
  'DRAFT' | 'SCHEDULED' | 'SENDING' | 'TESTING' | 'PAUSED' | 'SENT' | 'MISSED' | 'CANCELLED';

/** `occurrences` come oldest first. */
export function statusOf(
  broadcast: Broadcast,
  occurrences: readonly Occurrence[],
): BroadcastStatus {
  const { state, endedAt, schedule } = broadcast;
  if (state !== 'ACTIVE') return state;
  if (endedAt !== null) return occurrences.some(({ started }) => started) ? 'SENT' : 'MISSED';

  const open = occurrences.findLast((each) => each.endedAt === undefined);
  if (open) return open.test && open.winnerId === undefined ? 'TESTING' : 'SENDING';
  return schedule ? 'SCHEDULED' : 'SENDING';
}
