import { countOf } from './numbers.ts';

type Moment = string | number | Date;

let timeZone = 'UTC';

/** Every time in the console is in the account's zone, as the server's rules are. */
export function setTimeZone(zone: string): void {
  timeZone = zone;
}

export const accountTimeZone = () => timeZone;

function formatter(options: Intl.DateTimeFormatOptions) {
  return (moment: Moment) => new Date(moment).toLocaleString('en', { ...options, timeZone });
}

/** Mar 5 */
export const formatDay = formatter({ month: 'short', day: 'numeric' });

/** 2:30 PM */
export const formatTimeOfDay = formatter({ timeStyle: 'short' });

/** Mar 5, 2027 */
export const formatDate = formatter({ dateStyle: 'medium' });

/** Mar 5, 2027, 2:30 PM */
export const formatDateTime = formatter({ dateStyle: 'medium', timeStyle: 'short' });

/** Fri, Mar 5, 2027, 2:30 PM */
export const formatWeekdayAndTime = (moment: Moment) =>
  `${formatter({ weekday: 'short' })(moment)}, ${formatDateTime(moment)}`;

/** A sentence of the server's, with its ISO times in the account's zone. */
export const withLocalTimes = (text: string) =>
  text.replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/g, (time) => formatDateTime(time));

/** "Mar 4, 1961" for `1961-03-04`, and "Mar 4" for `--03-04`. Nothing for any other text. */
export function formatCalendarDay(text: string): string | undefined {
  const [, year, monthAndDay] = /^(\d{4}|-)(-\d\d-\d\d)$/.exec(text) ?? [];
  // A leap year has every day.
  const date = new Date(`${year === '-' ? 2000 : year}${monthAndDay}T00:00Z`);
  if (!year || Number.isNaN(date.getTime())) return undefined;

  const shownYear = year === '-' ? undefined : 'numeric';
  return date.toLocaleString('en', {
    year: shownYear,
    month: 'short',
    day: 'numeric',
    timeZone: 'UTC',
  });
}

const UNITS = [
  ['day', 24 * 60],
  ['hour', 60],
  ['minute', 1],
] as const;

const RELATIVE = new Intl.RelativeTimeFormat('en');

/** "5 minutes ago" or "in 2 days", and the date beyond a week. */
export function formatRelative(moment: Moment): string {
  const minutes = (new Date(moment).getTime() - Date.now()) / 60_000;
  if (Math.abs(minutes) > 7 * 24 * 60) return formatDate(moment);

  const unit = UNITS.find(([, length]) => Math.abs(minutes) >= length);
  return unit ? RELATIVE.format(Math.trunc(minutes / unit[1]), unit[0]) : 'just now';
}

/** The largest unit that measures a time exactly, with its length in minutes. */
export function unitOf(minutes: number) {
  return UNITS.find(([, length]) => minutes % length === 0) ?? UNITS[2];
}

/** "90 minutes", "2 days" */
export function formatMinutes(minutes: number): string {
  const [unit, length] = unitOf(minutes);
  return countOf(minutes / length, unit);
}

export const formatSeconds = (seconds: number) =>
  seconds % 60 === 0 ? formatMinutes(seconds / 60) : countOf(seconds, 'second');
