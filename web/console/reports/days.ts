// Calendar days, such as `2027-03-01`, in the account's zone.
import dayjs from 'dayjs';
import timezone from 'dayjs/plugin/timezone';
import utc from 'dayjs/plugin/utc';
import { accountTimeZone } from '../format/dates.ts';

dayjs.extend(utc);
dayjs.extend(timezone);

const DAY = 'YYYY-MM-DD';

/** As a spreadsheet reads it. */
export function localTime(time: string | number, withTimeOfDay = false): string {
  return dayjs(time)
    .tz(accountTimeZone())
    .format(withTimeOfDay ? `${DAY} HH:mm` : DAY);
}

export const startOfDay = (day: string) => dayjs.tz(day, accountTimeZone()).toISOString();

export const endOfDay = (day: string) => startOfDay(dayjs.utc(day).add(1, 'day').format(DAY));
