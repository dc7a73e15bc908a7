import { expect, test } from 'vitest';
import { periodOfRange } from '../../src/domain/saved-report/range.ts';
import { DAY } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';

const CREATE = 'mutation ($input: CreateReportInput!) { createReport(input: $input) { id } }';
const UPDATE = `mutation ($input: UpdateReportInput!, $version: Int) {
  updateReport(id: "weekly", input: $input, expectedVersion: $version) { version }
}`;

const trend = { match: { event: 'purchase' }, measure: 'REVENUE', interval: 'WEEK' };
const WEEKLY = { name: 'Weekly', range: { last: 2, unit: 'WEEK' }, question: { trend } };

test.each([
  [1, 'DAY', '2027-03-27T23:00Z', '2027-03-28T22:00Z'],
  [2, 'WEEK', '2027-03-14T23:00Z', '2027-03-28T22:00Z'],
  [3, 'MONTH', '2026-12-31T23:00Z', '2027-03-31T22:00Z'],
] as const)(
  'the last %i × %s on the day that Berlin changes its clocks',
  (last, unit, from, to) => {
    const period = periodOfRange({ last, unit }, Date.parse('2027-03-28T12:00Z'), 'Europe/Berlin');
    expect(period).toEqual({ from: Date.parse(from), to: Date.parse(to) });
  },
);

test('a relative range moves with the calendar, and changes are in the history', async () => {
  const baton = await startBaton();
  const read = async (fields: string) =>
    (await baton.graphql(`{ report(id: "weekly") { ${fields} } }`)).report;
  await (await baton.as('DRAFTER')).graphql(CREATE, { input: WEEKLY });
  expect(await read('period { from }')).toEqual({ period: { from: '2027-02-22T00:00:00.000Z' } });
  await baton.clock.advance(7 * DAY);
  expect(await read('period { from }')).toEqual({ period: { from: '2027-03-01T00:00:00.000Z' } });

  expect((await baton.graphql(UPDATE, { input: WEEKLY })).updateReport.version).toBe(1);
  const range = { from: '2027-01-01T00:00:00.000Z', to: '2027-02-01T00:00:00.000Z' };
  await baton.graphql(UPDATE, { input: { range, question: { revenue: true } }, version: 1 });
  await expect(baton.graphql(UPDATE, { input: {}, version: 1 })).rejects.toThrow('version 2');

  await baton.rebuild();
  expect(await read('period { from to } question { revenue trend { measure } }')).toEqual({
    period: range,
    question: { revenue: true, trend: null },
  });
  const { history } = await baton.graphql(
    '{ history(first: 1, kinds: ["report"], newestFirst: true) { nodes { changes { field after } } } }',
  );
  expect(history.nodes[0].changes).toContainEqual({ field: 'range.from', after: range.from });

  await baton.graphql('mutation { deleteReport(id: "weekly") { id } }');
  expect(await baton.graphql('{ reports { totalCount } }')).toEqual({ reports: { totalCount: 0 } });
});

test('what could not be asked is not saved', async () => {
  const baton = await startBaton();
  const funnel = { steps: [{ event: 'view', filter: 'FILTER (' }], windowDays: 1 };

  for (const [change, field] of [
    [{ question: {} }, 'question'],
    [{ question: { trend, revenue: true } }, 'question'],
    [{ question: { trend: { ...trend, match: { event: 'view' } } } }, 'question.trend.match.event'],
    [{ question: { funnel } }, 'question.funnel.steps.0.filter'],
    [{ range: { last: 2 } }, 'range.unit'],
    [{ range: { last: 0, unit: 'DAY' } }, 'range.last'],
    [{ range: { ...WEEKLY.range, to: '2027-01-01T00:00:00Z' } }, 'range.last'],
    [{ range: { from: '2027-01-02T00:00:00Z', to: '2027-01-01T00:00:00Z' } }, 'range.to'],
    [{ audience: 'nobody' }, 'audience'],
  ] as const) {
    expect(await baton.refusal(CREATE, { input: { ...WEEKLY, ...change } })).toMatchObject({
      field,
    });
  }
});

test('its audience is in use, and takes it along only when asked to', async () => {
  const baton = await startBaton();
  await baton.createAudience('gold', 'FILTER plan = "gold"');
  await baton.graphql(CREATE, { input: { ...WEEKLY, audience: 'gold' } });

  expect(await baton.refusal('mutation { deleteAudiences(ids: ["gold"]) }')).toMatchObject({
    code: 'IN_USE',
    dependents: [{ kind: 'report', name: 'Weekly' }],
  });
  await baton.graphql('mutation { deleteAudiences(ids: ["gold"], dependents: DELETE) }');
  expect(await baton.graphql('{ report(id: "weekly") { id } }')).toEqual({ report: null });
});
