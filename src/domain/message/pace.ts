// A connection's rate and daily limit, each counted over a sliding window.
import type { JsonObject } from '../common/json.ts';
import { DAY_MS, type Instant, SECOND_MS } from '../common/time.ts';
import { EXPIRY_MS } from './send.ts';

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
}

export const UNUSED: Usage = { calls: 0, second: [], day: [] };

const WINDOWS = {
  second: { ms: SECOND_MS, setting: 'ratePerSecond' },
  day: { ms: DAY_MS, setting: 'dailyLimit' },
} as const;

export type Window = keyof typeof WINDOWS;

export function counted(usage: Usage, window: Window, settings: JsonObject, at: Instant): Usage {
  const { ms } = WINDOWS[window];
  const bucketOf = (time: Instant) => Math.floor(time / (ms / BUCKETS_A_WINDOW));
  const buckets = usage[window].filter(({ lastAt }) => lastAt > at - ms);

  const last = buckets.at(-1);
  const joined = last && bucketOf(last.lastAt) >= bucketOf(at) ? buckets.pop() : undefined;
  const bucket = { lastAt: Math.max(at, joined?.lastAt ?? at), count: (joined?.count ?? 0) + 1 };
  const calls = usage.calls + (window === 'second' ? 1 : 0);
  const next = { ...usage, calls, [window]: [...buckets, bucket] };
  if (roomIn(next, window, settings, at).count > 0) return next;

  const since = usage.line && at - usage.line.lastAt < EXPIRY_MS ? usage.line.since : at;
  return { ...next, line: { since, lastAt: at } };
}

export interface Room {
  /** How many more messages may leave now. */
  readonly count: number;
  /** When there is room again, if there is none. */
  readonly freeAt?: Instant;
}

export function limitOf(settings: JsonObject, window: Window): number {
  const limit = settings[WINDOWS[window].setting];
  return typeof limit === 'number' ? limit : Number.POSITIVE_INFINITY;
}

export function roomIn(usage: Usage, window: Window, settings: JsonObject, now: Instant): Room {
  const { ms } = WINDOWS[window];
  const recent = usage[window].filter(({ lastAt }) => lastAt > now - ms);
  let room = recent.reduce((left, { count }) => left - count, limitOf(settings, window));
  if (room > 0) return { count: room };

  const freeing = recent.find(({ count }) => {
    room += count;
    return room > 0;
  });
  return { count: 0, freeAt: (freeing?.lastAt ?? now) + ms };
}
