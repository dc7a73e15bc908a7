import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { DAY_MS } from '../../src/domain/common/time.ts';
import { CDNOW_FILE } from '../support/cdnow.ts';
import type { Client } from '../support/client.ts';
import { funnel, retention, values } from './questions.ts';

const MONTHS = 18;
const RANGE = { from: '1997-01-01T00:00:00Z', to: '1998-07-01T00:00:00Z' };

/** Each customer's purchases, oldest first, straight from the file. */
function customers() {
  const byId = new Map<string, { month: number; time: number; cents: number }[]>();
  for (const line of readFileSync(CDNOW_FILE, 'utf8').trim().split('\n').slice(1)) {
    const [id, date, , dollars] = line.trim().split(/\s+/);
    const [year, month, day] = [date.slice(0, 4), date.slice(4, 6), date.slice(6)].map(Number);
    const purchase = {
      month: (year - 1997) * 12 + month - 1,
      time: Date.UTC(year, month - 1, day),
      cents: Math.round(Number(dollars) * 100),
    };
    byId.set(
      id,
      [...(byId.get(id) ?? []), purchase].sort((a, b) => a.time - b.time),
    );
  }
  return [...byId.values()];
}

export async function expectCdnowReports(baton: Client) {
  const people = customers();
  const months = Array.from({ length: MONTHS }, (_, month) => month);
  const bought = (month) => people.flat().filter((each) => each.month === month);
  const buyers = (among, month) =>
    among.filter((all) => all.some((each) => each.month === month)).length;
  const monthly = (measure, more = {}) =>
    values(baton, measure, { interval: 'MONTH', ...RANGE, ...more });

  expect(await monthly('EVENTS')).toEqual(months.map((month) => bought(month).length));
  expect(await monthly('PEOPLE')).toEqual(months.map((month) => buyers(people, month)));
  expect(await monthly('REVENUE')).toEqual(
    months.map((month) => bought(month).reduce((sum, { cents }) => sum + cents, 0) / 100),
  );
  const loyal = people.filter((all) => all.length >= 5);
  expect(await monthly('PEOPLE', { audience: 'loyal' })).toEqual(
    months.map((month) => buyers(loyal, month)),
  );

  const purchase = { event: 'purchase' };
  const cohorts = await retention(baton, {
    start: purchase,
    returning: purchase,
    interval: 'MONTH',
    ...RANGE,
  });
  expect(cohorts.map(({ size, returned }) => [size, ...returned])).toEqual(
    months.map((first) => {
      const cohort = people.filter(([{ month }]) => month === first);
      return months.slice(first).map((month) => buyers(cohort, month));
    }),
  );

  const large = { ...purchase, filter: 'FILTER transaction.total >= 50' };
  const stepsTaken = people.map((all) => {
    const depths = all.flatMap((first) => {
      const later = all.filter(({ time }) => time > first.time && time <= first.time + 60 * DAY_MS);
      const seconds = later.filter(({ cents }) => cents >= 5_000);
      return [
        1,
        ...seconds.map((second) => (later.some(({ time }) => time > second.time) ? 3 : 2)),
      ];
    });
    return Math.max(...depths);
  });
  expect(
    await funnel(baton, { steps: [purchase, large, purchase], windowDays: 60, ...RANGE }),
  ).toEqual([1, 2, 3].map((depth) => stepsTaken.filter((taken) => taken >= depth).length));
}
