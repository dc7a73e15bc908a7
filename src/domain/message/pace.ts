// A connection's rate and daily limit, each counted over a sliding window.

import { DAY_MS, type Instant, SECOND_MS } from '../common/time.ts';
import type { Connection } from '../connection/connection.ts';
import { EXPIRY_MS } from './send.ts';
import { risen, type WarmUpDay, warmUpDayAt } from './warm-up.ts';

const BUCKETS_A_WINDOW = 50;

/** Messages that were close in time, oldest first. A bucket counts until its last one is too old. */
type Buckets = readonly { readonly lastAt: Instant; readonly count: number }[];

/** What one connection has lately been used for. */
export interface Usage {
  /** How many calls it has ever made to its provider. */
  readonly calls: number;
  /** The latest of them. */
  readonly second: Buckets;
  /** Messages that its provider took, or may have. */
  readonly day: Buckets;
  /** The latest time in which it reached a limit again and again, so that messages stood in line. */
  readonly line?: { readonly since: Instant; readonly lastAt: Instant };
  readonly warmUp?: WarmUpDay;
}

/** What sets a connection's limits. */
export type Paced = Pick<Connection, 'settings' | 'warmUpFrom'>;

export const UNPACED: Paced = { settings: {} };

export const UNUSED: Usage = { calls: 0, second: [], day: [] };

const WINDOWS = {
  second: { ms: SECOND_MS, setting: 'ratePerSecond' },
  day: { ms: DAY_MS, setting: 'dailyLimit' },
} as const;

export type Window = keyof typeof WINDOWS;

export function counted(usage: Usage, window: Window, paced: Paced, at: Instant): Usage {
  const { ms } = WINDOWS[window];
  const bucketOf = (time: Instant) => Math.floor(time / (ms / BUCKETS_A_WINDOW));
  const buckets = recentIn(usage, window, at);

  const last = buckets.at(-1);
  const joined = last && bucketOf(last.lastAt) >= bucketOf(at) ? buckets.pop() : undefined;
  const bucket = { lastAt: Math.max(at, joined?.lastAt ?? at), count: (joined?.count ?? 0) + 1 };
  const calls = usage.calls + (window === 'second' ? 1 : 0);
  const today = warmUpOf(usage, window, paced, at);
  const warmUp = window === 'day' ? today && { ...today, count: today.count + 1 } : usage.warmUp;
  const next = { ...usage, calls, warmUp, [window]: [...buckets, bucket] };
  if (roomIn(next, window, paced, at).count > 0) return next;

  const since = usage.line && at - usage.line.lastAt < EXPIRY_MS ? usage.line.since : at;
  return { ...next, line: { since, lastAt: at } };
}

export interface Room {
  /** How many more messages may leave now. */
  readonly count: number;
  /** When there is room again, if there is none. */
  readonly freeAt?: Instant;
}

function fixedLimitOf({ settings }: Paced, window: Window): number {
  const limit = settings[WINDOWS[window].setting];
  return typeof limit === 'number' ? limit : Number.POSITIVE_INFINITY;
}

function warmUpOf(usage: Usage, window: Window, { warmUpFrom }: Paced, now: Instant) {
  return window === 'day' && warmUpFrom ? warmUpDayAt(usage.warmUp, warmUpFrom, now) : undefined;
}

export function limitOf(usage: Usage, window: Window, paced: Paced, now: Instant): number {
  const rising = warmUpOf(usage, window, paced, now)?.limit ?? Number.POSITIVE_INFINITY;
  return Math.min(fixedLimitOf(paced, window), rising);
}

export function isWarmingUp(usage: Usage, paced: Paced, now: Instant): boolean {
  return limitOf(usage, 'day', paced, now) < fixedLimitOf(paced, 'day');
}

function recentIn(usage: Usage, window: Window, now: Instant) {
  return usage[window].filter(({ lastAt }) => lastAt > now - WINDOWS[window].ms);
}

export function usedIn(usage: Usage, window: Window, now: Instant): number {
  return recentIn(usage, window, now).reduce((sum, { count }) => sum + count, 0);
}

export function roomIn(usage: Usage, window: Window, paced: Paced, now: Instant): Room {
  let room = limitOf(usage, window, paced, now) - usedIn(usage, window, now);
  if (room > 0) return { count: room };

  const freeing = recentIn(usage, window, now).find(({ count }) => {
    room += count;
    return room > 0;
  });
  const freeAt = (freeing?.lastAt ?? now) + WINDOWS[window].ms;
  const risesAt = warmUpOf(usage, window, paced, now)?.endsAt ?? freeAt;
  const opensSooner = risesAt < freeAt && roomAt(usage, paced, risesAt) > 0;
  return { count: 0, freeAt: opensSooner ? risesAt : freeAt };
}

function roomAt(usage: Usage, paced: Paced, time: Instant): number {
  return limitOf(usage, 'day', paced, time) - usedIn(usage, 'day', time);
}

/** The least number of days, today among them, over which this many more would be spread. */
export function daysToSend(count: number, usage: Usage, paced: Paced, now: Instant): number {
  const ceiling = fixedLimitOf(paced, 'day');
  let limit = limitOf(usage, 'day', paced, now);
  let left = count - Math.max(0, roomAt(usage, paced, now));
  let days = 1;
  for (; left > 0 && limit < ceiling; days++) {
    limit = Math.min(ceiling, risen(limit));
    left -= limit;
  }
  return left > 0 ? days + Math.ceil(left / limit) : days;
}
