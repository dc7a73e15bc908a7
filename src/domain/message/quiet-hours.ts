import { DateTime } from 'luxon';
import { badInput } from '../common/refusal.ts';
import { atTimeOfDay, type Instant, isTimeZone, validTimeOfDay } from '../common/time.ts';
import type { Subject } from '../rules/rule.ts';

/** Times of day as `HH:MM`. The hours run over midnight when `until` is the earlier. */
export interface QuietHours {
  readonly from: string;
  readonly until: string;
}

export function validQuietHours(input: QuietHours | null): QuietHours | null {
  if (input === null) return null;
  const from = validTimeOfDay('quietHours.from', input.from);
  const until = validTimeOfDay('quietHours.until', input.until);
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

  return atTimeOfDay(time < until ? local : local.plus({ days: 1 }), until).toMillis();
}
