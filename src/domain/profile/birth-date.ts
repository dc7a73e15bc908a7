import { DateTime } from 'luxon';
import { dayInUtc } from '../common/calendar-day.ts';
import { DAY_MS, type Instant, parseIsoTime } from '../common/time.ts';

/** What address books put for a year that they do not know. */
const NO_YEAR = /^(?:--|0000-|1604-)(\d{2})-?(\d{2})$/;

/** As a day, or as `--03-04` if it lacks its year. Nothing if it lies after the event. */
export function birthDateIn(sent: string, zone: string, eventTime: Instant): string | undefined {
  if (NO_YEAR.test(sent)) return sent.replace(NO_YEAR, '--$1-$2');

  const instant = parseIsoTime(sent, zone);
  if (instant === undefined) return sent;
  if (instant > eventTime + DAY_MS) return undefined;
  if (!sent.endsWith('Z')) return sent.slice(0, 10);

  // A program that holds a day as a time sends its midnight, in UTC or in the person's own zone.
  if (instant % DAY_MS === 0) return dayInUtc(instant);
  return DateTime.fromMillis(instant, { zone }).toISODate() ?? sent;
}
