import { DateTime } from 'luxon';
import { badInput } from '../common/refusal.ts';
import { type Instant, isTimeZone } from '../common/time.ts';
import type { Subject } from '../rules/rule.ts';

/** Times of day as `HH:MM`. The hours run over midnight when `until` is the earlier. */
export interface QuietHours {
  readonly from: string;
  readonly until: string;
}

const TIME_OF_DAY = /^([01]\d|2[0-3]):[0-5]\d$/;

export function validQuietHours(input: QuietHours | null): QuietHours | null {
  if (input === null) return null;
  const { from, until } = input;

  for (const [name, time] of Object.entries({ from, until })) {
    if (TIME_OF_DAY.test(time)) continue;
    throw badInput(`quietHours.${name}`, `"${time}" is not a time of day such as 21:00.`);
  }
  if (from === until) {
    throw badInput('quietHours.until', 'Quiet hours must end at another time than they start.');
  }
  return { from, until };
}

/** The person's own time zone, or else the account's. */
export function zoneOf(person: Pick<Subject, 'field'>, accountZone: string): string {
  const own = person.field('timezone');
  return typeof own === 'string' && isTimeZone(own) ? own : accountZone;
}

/** When the quiet hours end, if it is quiet in that zone now. */
export function quietUntil({ from, until }: QuietHours, zone: string, now: Instant) {
  const local = DateTime.fromMillis(now, { zone, locale: 'en-US' });
  const time = local.toFormat('HH:mm');
  const isQuiet = from < until ? from <= time && time < until : from <= time || time < until;
  if (!isQuiet) return undefined;

  const [hour, minute] = until.split(':').map(Number);
  const day = time < until ? local : local.plus({ days: 1 });
  return day.set({ hour, minute, second: 0, millisecond: 0 }).toMillis();
}
