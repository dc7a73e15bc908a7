import { DAY_MS, MINUTE_MS, SECOND_MS } from '../../domain/common/time.ts';

export type DateOrder = 'dmy' | 'mdy';

/** The ISO text that a date means in each order. `01/02/2024` has two, and `31/01/2024` one. */
export type DateReadings = Partial<Record<DateOrder, string>>;

const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'nl', 'pt', 'sv', 'da'];
const MONTH_NAMES = LANGUAGES.flatMap((language) => {
  const format = new Intl.DateTimeFormat(language, { month: 'long', timeZone: 'UTC' });
  return Array.from({ length: 12 }, (_, month) =>
    format.format(Date.UTC(2000, month)).toLowerCase(),
  );
});
const WEEKDAY_NAMES = LANGUAGES.flatMap((language) => {
  const format = new Intl.DateTimeFormat(language, { weekday: 'long', timeZone: 'UTC' });
  return Array.from({ length: 7 }, (_, day) => format.format(day * DAY_MS).toLowerCase());
});
const ZONE_HOURS = new Map(
  Object.entries({
    ...{
      z: 0,
      utc: 0,
      gmt: 0,
      bst: 1,
      cet: 1,
      cest: 2,
      eet: 2,
      eest: 3,
      jst: 9,
      aest: 10,
      aedt: 11,
    },
    ...{ est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 },
  }),
);
const TWO_DIGIT_YEARS_FROM = 1940;
const SERIAL_OF_1970 = 25_569;

const WEEKDAY = new RegExp(
  `^((mon|tue|wed|thu|fri|sat|sun)[a-z]*|${WEEKDAY_NAMES.join('|')})\\.?,? `,
);
/** As Java and the `date` command write it. */
const YEAR_AFTER_TIME = /^([a-z]{3} \d\d?) (\d\d:\d\d:\d\d(?: \S+)?) (\d{4})$/;
/** `10.30`, `10.30.15` and `10h30` after a year or a day. */
const CLOCK_WITHOUT_COLONS = /(?<=\d{4},? |[-/.]\d\d )(\d\d?)[.h](\d\d)(?:\.(\d\d))?(?![\d:])/;
const DATE_AND_TIME = /^(.+?)(?:t|,? (?:at |um |- )?)(\d{1,2}:\d\d.*|\d{1,2} ?[ap]m)$/;
const CLOCK = /^(\d{1,2})(?::(\d\d))?(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)? ?(?:uhr)?(.*)$/;
const OFFSET = /^(?:utc|gmt)? ?([+-])(\d{1,2}):?(\d\d)?(?: \(.*\)| utc|\[.*\])?$/;
const YEAR_FIRST = /^(\d{4})(?:[-/.年] ?)(\d{1,2})(?:[-/.月] ?)(\d{1,2})[.日]?$/;
const YEAR_THEN_NAME = /^(\d{4})[-/ ](\p{L}{3,})\.?[-/ ](\d{1,2})$/u;
const YEAR_LAST = /^(\d{1,2})[-/.] ?(\d{1,2})[-/.] ?(\d{4}|\d\d)$/;
const VERSION_NUMBER = /^(\d\.\d+|\d+\.\d)\.\d\d$/;
const DAY_THEN_NAME =
  /^(\d{1,2})(?:st|nd|rd|th|er|\.)?[-/ ]?(?:of |de )?(\p{L}{3,})\.?,?[-/ ]?(?:de )?(\d{4}|\d\d)$/u;
const NAME_THEN_DAY = /^(\p{L}{3,})\.?[-/ ](\d{1,2})(?:st|nd|rd|th)?,?[-/ ](\d{4}|\d\d)$/u;

interface Clock {
  readonly sinceMidnightMs: number;
  readonly offsetMinutes?: number;
}

/** A time with a zone becomes UTC. One without stays without, for the account's zone to settle. */
export function readDate(text: string): DateReadings {
  if (text.length < 6 || text.length > 80 || !/\d\d/.test(text)) return {};

  const plain = text
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(WEEKDAY, '')
    .replace(YEAR_AFTER_TIME, '$1 $3 $2')
    .replace(
      CLOCK_WITHOUT_COLONS,
      (_, hour, minute, second = '00') => `${hour}:${minute}:${second}`,
    );
  const [, day = plain, time] = DATE_AND_TIME.exec(plain) ?? [];
  const clock = time === undefined ? { sinceMidnightMs: 0 } : readClock(time);
  if (!clock) return {};

  const [dmy, mdy] = readDay(day).map((midnight) => toIsoText(midnight, clock));
  return { dmy, mdy };
}

export function isDate(text: string): boolean {
  const { dmy, mdy } = readDate(text);
  return (dmy ?? mdy ?? readDateFromDigits(text)) !== undefined;
}

/** A birthday such as `--05-17`, `05/17` or `17 May`, as `--05-17`. */
export function readDayAndMonth(text: string): DateReadings {
  const [, month, day] = /^(?:--|0000-)(\d\d)-?(\d\d)$/.exec(text) ?? [];
  const dayAndMonth = text.replace(/\.$/, '');
  const separator = /^\d\d?([-/.])\d\d?$/.exec(dayAndMonth)?.[1] ?? ' ';
  // A leap year has every day.
  const { dmy, mdy } = readDate(month ? `2000-${month}-${day}` : `${dayAndMonth}${separator}2000`);
  const withoutYear = (date?: string) =>
    date?.length === 10 ? date.replace('2000', '-') : undefined;
  return { dmy: withoutYear(dmy), mdy: withoutYear(mdy) };
}

export function lacksYear(text: string): boolean {
  const { dmy, mdy } = readDayAndMonth(text);
  return (dmy ?? mdy) !== undefined;
}

/** For a column that is known to hold dates: `19970101`, Unix time, or a spreadsheet's serial. */
export function readDateFromDigits(text: string): string | undefined {
  const compact = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:T?(\d\d)(\d\d)(\d\d)(Z?))?$/.exec(text);
  if (compact) {
    const [, year, month, day, hour = '00', minute = '00', second = '00', zone = ''] = compact;
    return readDate(`${year}-${month}-${day}T${hour}:${minute}:${second}${zone}`).dmy;
  }

  const number = Number(text.replace(',', '.'));
  const unixTime = (ms: number) =>
    toIsoText(Math.round(ms), { sinceMidnightMs: 0, offsetMinutes: 0 });
  if (/^[1-7]\d{4}([.,]\d+)?$/.test(text)) return serialToIso(number);
  if (/^\d{9,10}(\.\d+)?$/.test(text)) return unixTime(number * SECOND_MS);
  if (/^\d{12,13}$/.test(text)) return unixTime(number);
  return /^\d{16}$/.test(text) ? unixTime(number / 1000) : undefined;
}

/** A spreadsheet counts days from the end of 1899, with the time of day as their fraction. */
export function serialToIso(serial: number): string | undefined {
  const seconds = Math.round(((serial - SERIAL_OF_1970) * DAY_MS) / SECOND_MS);
  return toIsoText(seconds * SECOND_MS, { sinceMidnightMs: 0 });
}

/** Midnight of the day as if in UTC, read day first and read month first. NaN if it is no day. */
function readDay(text: string): [number, number] {
  const yearLast = VERSION_NUMBER.test(text) ? null : YEAR_LAST.exec(text);
  if (yearLast) {
    const [, first, second, year] = yearLast;
    return [midnightOf(year, Number(second), first), midnightOf(year, Number(first), second)];
  }

  const midnight = readPlainDay(text);
  return [midnight, midnight];
}

function readPlainDay(text: string): number {
  const numeric = YEAR_FIRST.exec(text);
  if (numeric) return midnightOf(numeric[1], Number(numeric[2]), numeric[3]);

  const yearFirst = YEAR_THEN_NAME.exec(text);
  if (yearFirst) return midnightOf(yearFirst[1], monthNamed(yearFirst[2]), yearFirst[3]);

  const dayFirst = DAY_THEN_NAME.exec(text);
  if (dayFirst) return midnightOf(dayFirst[3], monthNamed(dayFirst[2]), dayFirst[1]);

  const nameFirst = NAME_THEN_DAY.exec(text);
  return nameFirst ? midnightOf(nameFirst[3], monthNamed(nameFirst[1]), nameFirst[2]) : Number.NaN;
}

function monthNamed(start = ''): number {
  const spelled = start === 'mrz' ? 'märz' : start;
  return (MONTH_NAMES.findIndex((name) => name.startsWith(spelled)) % 12) + 1;
}

function midnightOf(yearDigits = '', month: number, dayDigits = ''): number {
  let year = Number(yearDigits);
  if (yearDigits.length === 2) year += year + 1900 < TWO_DIGIT_YEARS_FROM ? 2000 : 1900;

  const date = new Date(Date.UTC(year, month - 1, Number(dayDigits)));
  const exists = date.getUTCFullYear() === year && date.getUTCMonth() === month - 1;
  return exists ? date.getTime() : Number.NaN;
}

function readClock(text: string): Clock | undefined {
  const [, hours, minutes = 0, seconds = 0, fraction = '', half, rest = ''] =
    CLOCK.exec(text) ?? [];
  if (Number(hours) > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 59) return;

  const hour = half ? (Number(hours) % 12) + (half === 'p' ? 12 : 0) : Number(hours);
  const sinceMidnightMs =
    (hour * 60 + Number(minutes)) * MINUTE_MS +
    Number(seconds) * SECOND_MS +
    Number(fraction.padEnd(3, '0').slice(0, 3));

  const zone = rest.trim();
  return { sinceMidnightMs, offsetMinutes: zone === '' ? undefined : readOffsetMinutes(zone) };
}

/** NaN for a zone that we do not know, which makes the whole date unreadable. */
function readOffsetMinutes(zone: string): number {
  const [, sign, hours, minutes = 0] = OFFSET.exec(zone) ?? [];
  if (!sign) return (ZONE_HOURS.get(zone) ?? Number.NaN) * 60;
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

/** The shortest ISO spelling, so that equal times give equal text and equal row ids. */
function toIsoText(ms: number, { sinceMidnightMs, offsetMinutes }: Clock): string | undefined {
  const date = new Date(ms + sinceMidnightMs - (offsetMinutes ?? 0) * MINUTE_MS);
  if (Number.isNaN(date.getTime())) return undefined;

  const iso = date.toISOString().replace('.000Z', 'Z');
  return offsetMinutes === undefined ? iso.replace(/(T00:00:00)?Z$/, '') : iso;
}
