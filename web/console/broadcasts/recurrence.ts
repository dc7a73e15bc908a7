// The cron lines that plain controls can express.

/** In the order of a week. */
export const WEEKDAYS = {
  MON: 'Monday',
  TUE: 'Tuesday',
  WED: 'Wednesday',
  THU: 'Thursday',
  FRI: 'Friday',
  SAT: 'Saturday',
  SUN: 'Sunday',
};

type Weekday = keyof typeof WEEKDAYS;

const WEEK = Object.keys(WEEKDAYS) as Weekday[];

/** A later day would leave months out. `L` is cron's word for the last one. */
export const DAYS_OF_MONTH = [...Array.from({ length: 28 }, (_, index) => String(index + 1)), 'L'];

export interface Recurrence {
  every: 'DAY' | 'WEEK' | 'MONTH' | 'CRON';
  /** `09:00` */
  time: string;
  weekdays: Weekday[];
  dayOfMonth: string;
  cron: string;
}

export const WEEKLY: Recurrence = {
  every: 'WEEK',
  time: '09:00',
  weekdays: ['MON'],
  dayOfMonth: '1',
  cron: '',
};

/** Nothing, while a part is missing. */
export function cronOf({ every, time, weekdays, dayOfMonth, cron }: Recurrence): string {
  if (every === 'CRON') return cron.trim();
  if (!time || (every === 'WEEK' && weekdays.length === 0)) return '';

  const [hour, minute] = time.split(':').map(Number);
  const days = every === 'WEEK' ? WEEK.filter((day) => weekdays.includes(day)).join(',') : '*';
  return `${minute} ${hour} ${every === 'MONTH' ? dayOfMonth : '*'} * ${days}`;
}

/** Cron numbers Sunday 0 or 7. */
const weekdayOf = (word: string) =>
  /^[0-7]$/.test(word) ? WEEK.at(Number(word) - 1) : WEEK.find((day) => day === word);

export function recurrenceOf(cron: string): Recurrence {
  const raw: Recurrence = { ...WEEKLY, every: 'CRON', cron };
  const match = /^(\d\d?) (\d\d?) (\S+) \* (\S+)$/.exec(cron.toUpperCase());
  if (!match) return raw;

  const [, minute = '', hour = '', dayOfMonth = '', days = ''] = match;
  const plain = { ...WEEKLY, time: `${hour.padStart(2, '0')}:${minute.padStart(2, '0')}` };
  if (days === '*' && dayOfMonth === '*') return { ...plain, every: 'DAY' };
  if (days === '*' && DAYS_OF_MONTH.includes(dayOfMonth)) {
    return { ...plain, every: 'MONTH', dayOfMonth };
  }

  const named = days.split(',').map(weekdayOf);
  if (dayOfMonth !== '*' || named.includes(undefined)) return raw;
  return { ...plain, weekdays: WEEK.filter((day) => named.includes(day)) };
}

const ORDINALS = new Intl.PluralRules('en', { type: 'ordinal' });
const SUFFIXES: Readonly<Record<string, string>> = { one: 'st', two: 'nd', few: 'rd' };

/** "3rd", "last day" */
export const dayOfMonthInWords = (day: string) =>
  day === 'L' ? 'last day' : day + (SUFFIXES[ORDINALS.select(Number(day))] ?? 'th');

/** "Every Monday and Thursday at 9:00 AM" */
export function cronInWords(cron: string): string {
  const { every, time, weekdays, dayOfMonth } = recurrenceOf(cron);
  if (every === 'CRON') return `On the cron line “${cron}”`;

  const days = {
    DAY: 'Every day',
    WEEK: `Every ${new Intl.ListFormat('en').format(weekdays.map((day) => WEEKDAYS[day]))}`,
    MONTH: `On the ${dayOfMonthInWords(dayOfMonth)} of each month`,
  };
  const clock = new Date(`2000-01-01T${time}Z`);
  return `${days[every]} at ${clock.toLocaleString('en', { timeStyle: 'short', timeZone: 'UTC' })}`;
}
