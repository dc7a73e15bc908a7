import { expect, test } from 'vitest';
import { nextRun } from '../../src/domain/broadcast/schedule.ts';
import { cronInWords, cronOf, recurrenceOf } from '../../web/console/broadcasts/recurrence.ts';

function runsOf(cron: string): number[] {
  let last = Date.parse('2027-01-01');
  return Array.from({ length: 14 }, () => {
    last = nextRun(cron, 'UTC', last);
    return last;
  });
}

test.each([
  ['0 9 * * *', 'Every day at 9:00 AM'],
  ['05 0 * * *', 'Every day at 12:05 AM'],
  ['30 17 * * fri,MON', 'Every Monday and Friday at 5:30 PM'],
  ['0 9 * * 0', 'Every Sunday at 9:00 AM'],
  ['0 9 * * 7,1,3', 'Every Monday, Wednesday, and Sunday at 9:00 AM'],
  ['0 9 22 * *', 'On the 22nd of each month at 9:00 AM'],
  ['0 9 11 * *', 'On the 11th of each month at 9:00 AM'],
  ['0 9 L * *', 'On the last day of each month at 9:00 AM'],
  ['0 9 31 * *', 'On the cron line “0 9 31 * *”'],
  ['0 9 1 * MON', 'On the cron line “0 9 1 * MON”'],
  ['0 9 * * 1-5', 'On the cron line “0 9 * * 1-5”'],
  ['0 9 * 12 *', 'On the cron line “0 9 * 12 *”'],
  ['@weekly', 'On the cron line “@weekly”'],
])('"%s" is "%s", and has the same times after a trip through the controls', (cron, words) => {
  expect(cronInWords(cron).replace(/\s/g, ' ')).toBe(words);
  expect(runsOf(cronOf(recurrenceOf(cron)))).toEqual(runsOf(cron));
});
