import { expect, test } from 'vitest';
import { identify } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';
import { ana, configure, define, rendered } from './support.ts';

const ANA = { userId: 'ana' };
const ON_THE_DAY = {
  ruleSets: [
    { rules: [{ field: 'birthDate', operator: 'BETWEEN', value: ['1961-03-04', '1961-03-04'] }] },
  ],
};

async function preview(baton, filter: string) {
  const query =
    'query ($filter: String) { previewAudience(rules: { filter: $filter }) { size warnings } }';
  return (await baton.graphql(query, { filter })).previewAudience;
}

test('a date with no time is that day in every zone', async () => {
  const baton = await startBaton();
  await define(baton, { renews: { aggregate: 'MAX', value: 'subscription.endDate' } });
  await baton.track({
    ...identify(
      { ...ANA, timezone: 'Europe/Berlin' },
      { birthDate: '1961-03-04', visits: { spa: '2026-07-01' } },
    ),
    subscription: { endDate: '2027-06-30' },
  });
  await baton.createAudience('built', ON_THE_DAY);
  await baton.createAudience(
    'written',
    'FILTER AND (birthDate = "1961-03-04", renews = "2027-06-30")',
  );

  for (const timeZone of ['UTC', 'America/New_York', 'Pacific/Kiritimati', 'Asia/Kolkata']) {
    await configure(baton, { timeZone });
    expect(await ana(baton)).toMatchObject({
      birthDate: '1961-03-04',
      visits: { spa: '2026-07-01' },
      renews: '2027-06-30',
    });
    expect([await baton.size('built'), await baton.size('written')]).toEqual([1, 1]);
    expect((await preview(baton, 'FILTER birthDate = "1961-03-04"')).size).toBe(1);
    expect((await preview(baton, 'FILTER birthDate < "1961-03-04"')).size).toBe(0);

    const text =
      '{{ birthDate }}, {{ birthDate | date: "%B %-d" }}, {{ renews | date: "%-d", "Pacific/Honolulu" }}';
    expect(await rendered(baton, 'ana', text)).toBe('1961-03-04, March 4, 30');
    const { profileField } = await baton.graphql(
      '{ profileField(name: "birthDate") { topValues { value } } }',
    );
    expect(profileField.topValues).toEqual([{ value: '1961-03-04' }]);
  }
});

test.for([
  ['1961-03-04T00:00:00.000Z', '1961-03-04'],
  ['1961-03-03T23:00:00.000Z', '1961-03-04'],
  ['1961-03-04T00:00:00+09:00', '1961-03-04'],
  ['--0229', '--02-29'],
  ['0000-03-04', '--03-04'],
  ['2038-03-04', undefined],
])('the birthday %s from Berlin is %s', async ([birthDate, expected]) => {
  const baton = await startBaton();
  await baton.track(identify({ ...ANA, timezone: 'Europe/Berlin' }, { birthDate }));
  expect((await ana(baton)).birthDate).toBe(expected);
});

test('a birthday without a year prints as its day', async () => {
  const baton = await startBaton();
  await configure(baton, { timeZone: 'America/New_York' });
  await baton.track(identify(ANA, { birthDate: '--02-29' }));
  expect(await rendered(baton, 'ana', '{{ birthDate | date: "%B %-d" }}')).toBe('February 29');
});

test('matching a date or a number as text gives a warning', async () => {
  const baton = await startBaton();
  for (const rule of [
    'birthDate LIKE "*-03-04"',
    'lastSeen CONTAINS "03"',
    'lastEvent.view LIKE "2027*"',
    'totalSpent LIKE "1*"',
  ]) {
    expect((await preview(baton, `FILTER ${rule}`)).warnings, rule).toEqual([
      expect.stringContaining('match only text'),
    ]);
  }
  expect((await preview(baton, 'FILTER email LIKE "*@example.com"')).warnings).toEqual([]);
});
