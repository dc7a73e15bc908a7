import { Cron } from 'croner';
import { LRUCache } from 'lru-cache';
import { DateTime } from 'luxon';
import { boundedText, LABEL_LENGTH_MAX } from '../catalog/input.ts';
import { badInput } from '../common/refusal.ts';
import type { Instant } from '../common/time.ts';

/** One time or a cron line, in the account's zone. */
export interface Schedule {
  readonly at: Instant | null;
  readonly cron: string | null;
  /** Each person gets it when their own clock shows what the account's does at that time. */
  readonly localTime: boolean;
}

export type ScheduleInput = { readonly [Field in keyof Schedule]?: Schedule[Field] | null };

export const FIRST_ZONE = 'UTC+14';
export const LAST_ZONE = 'UTC-12';

export function validSchedule(
  input: ScheduleInput | null | undefined,
  now: Instant,
): Schedule | null {
  const at = input?.at ?? null;
  const cron = boundedText('cron', input?.cron, LABEL_LENGTH_MAX);
  const localTime = input?.localTime ?? false;

  if (at !== null && cron !== null) throw badInput('cron', 'Give a time or a cron line, not both.');
  if (at === null && cron === null) {
    if (localTime) throw badInput('localTime', "Each person's local time needs a time to go by.");
    return null;
  }
  if (cron !== null) checkCron(cron, now);
  return { at, cron, localTime };
}

function checkCron(cron: string, now: Instant): void {
  const example = 'such as "0 9 * * MON" for Mondays at 09:00';
  // The library would take a sixth field for seconds, and a line with a colon for a date.
  if (!/^@\w+$|^[^\s:]+(\s+[^\s:]+){4}$/.test(cron)) {
    throw badInput('cron', `A cron line has five fields, ${example}.`);
  }

  let next: Instant | undefined;
  try {
    next = nextRun(cron, 'UTC', now);
  } catch (error) {
    const cause = (error as Error).message.replace(/^CronPattern: |\.$/g, '');
    throw badInput('cron', `"${cron}" is not a cron line, ${example}: ${cause}.`);
  }
  if (next === undefined) throw badInput('cron', `"${cron}" names a day that never comes.`);
}

/** It is asked again and again, and takes long in a zone. */
const knownRuns = new LRUCache<string, { readonly next?: Instant }>({ max: 1_000 });

export function nextRun(cron: string, timezone: string, after: Instant): Instant | undefined {
  const question = [cron, timezone, after].join('|');
  const answer = knownRuns.get(question) ?? {
    next: new Cron(cron, { timezone }).nextRun(new Date(after))?.getTime(),
  };
  knownRuns.set(question, answer);
  return answer.next;
}

/** When the clocks of `zone` show what those of `accountZone` do at `time`. */
export function sameClockTime(time: Instant, accountZone: string, zone: string): Instant {
  if (zone === accountZone) return time;
  return DateTime.fromMillis(time, { zone: accountZone })
    .setZone(zone, { keepLocalTime: true })
    .toMillis();
}
