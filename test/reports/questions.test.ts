import { expect, test } from 'vitest';
import { imported } from '../import/support.ts';
import { erase, forGood } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';
import {
  behind,
  event,
  FEBRUARY,
  FUNNEL,
  feb,
  funnel,
  groups,
  order,
  PEOPLE,
  refund,
  retention,
  TREND,
  trend,
  updateSettings,
  userIdsOf,
  values,
  weekly,
} from './questions.ts';

const line = (sku: string, value: number, quantity = 1) => ({ item: { sku, value, quantity } });

test('a trend gives every period in the zone, from the start of the range up to its end', async () => {
  const baton = await startBaton();
  await updateSettings(baton, { timeZone: 'America/New_York' });
  const at = (timestamp: string) => order('ana', 1, { total: 1 }, { timestamp });
  await baton.track(
    ...[feb(2, '11:59'), feb(2), feb(8, '04:59'), feb(8, '05:00'), feb(24)].map(at),
    order('bo', 3, { total: 1 }),
  );

  const range = { from: feb(2), to: feb(24) };
  const points = await trend(baton, weekly('EVENTS', range));
  expect(points.map(({ start, group, value }) => [start.slice(5, 16), group, value])).toEqual([
    ['02-01T05:00', null, 3],
    ['02-08T05:00', null, 1],
    ['02-15T05:00', null, 0],
    ['02-22T05:00', null, 0],
  ]);
  expect(await values(baton, 'PEOPLE', range)).toEqual([2, 1, 0, 0]);

  await baton.createAudience('once', 'FILTER purchaseCount = 1');
  expect(await values(baton, 'EVENTS', { ...range, audience: 'once' })).toEqual([1, 0, 0, 0]);
});

test('orders count once, and each refund in its own period, however late the word comes', async () => {
  const baton = await startBaton();
  const steps = [
    [order('ana', 1, { orderId: 'lines' }, line('tea', 10, 2)), [1, 0, 0, 0], [20, 0, 0, 0]],
    [order('ana', 1, { orderId: 'lines' }, line('pot', 30)), [1, 0, 0, 0], [50, 0, 0, 0]],
    [order('ana', 9, { orderId: 'lines', total: 45 }), [1, 0, 0, 0], [45, 0, 0, 0]],
    [refund('ana', 9, { orderId: 'lines', total: 5 }), [1, 0, 0, 0], [45, -5, 0, 0]],
    [
      refund('ana', 16, { orderId: 'lines', total: 12, cumulative: true }),
      [1, 0, 0, 0],
      [45, -5, -7, 0],
    ],
    [order('bo', 23, { orderId: 'off', total: 9 }), [1, 0, 0, 1], [45, -5, -7, 9]],
    [order('bo', 24, { orderId: 'off', cancelled: true }), [1, 0, 0, 0], [45, -5, -7, 0]],
    [order('bo', 23, { total: -3 }), [1, 0, 0, 0], [45, -5, -7, -3]],
  ] as const;

  for (const [sent, orders, revenue] of steps) {
    await baton.track(sent);
    expect([await values(baton, 'EVENTS'), await values(baton, 'REVENUE')]).toEqual([
      orders,
      revenue,
    ]);
  }
  await imported(baton, { userId: 'cy', event: 'purchase', transaction: { total: 100 } });

  await forGood(baton, async () => {
    const withNow = { to: '2027-03-02T00:00:00Z' };
    expect(await values(baton, 'REVENUE', withNow)).toEqual([45, -5, -7, -3, 0]);
    expect(await values(baton, 'EVENTS', { match: { event: 'refund' } })).toEqual([0, 1, 1, 1]);
    const withPot = { match: { event: 'purchase', filter: 'FILTER item.sku = "pot"' } };
    expect(await values(baton, 'REVENUE', withPot)).toEqual([45, -5, -7, 0]);
  });
});

test('revenue is converted at the rates of today, and names what it leaves out', async () => {
  const baton = await startBaton();
  await baton.track(
    order('ana', 1, { total: 0.1, currency: 'EUR' }),
    order('ana', 1, { total: 0.2 }),
    order('bo', 1, { total: 1000, currency: 'JPY' }),
  );
  const firstWeek = async () => (await trend(baton, weekly('REVENUE')))[0];
  expect(await firstWeek()).toMatchObject({ value: 0.3, currenciesLeftOut: ['JPY'] });

  await updateSettings(baton, { exchangeRates: [{ currency: 'JPY', rate: 0.006 }] });
  expect(await firstWeek()).toMatchObject({ value: 6.3, currenciesLeftOut: [] });
});

test('a breakdown groups by a value, shares an order among its items, and folds the rest', async () => {
  const baton = await startBaton();
  const items = [line('tea', 10, 3).item, line('pot', 60).item, line('cup', 10).item];
  await baton.track(
    order('ana', 1, { total: 50 }, { items, channel: 'web', tags: ['new', 'gift'] }),
    order('ana', 2, { total: 8 }, { ...line('tea', 8), channel: 'web', tags: ['new'] }),
    order('bo', 3, { total: 7 }, { channel: `it's "odd" \ud800` }),
  );

  expect(await groups(baton, 'EVENTS', 'channel')).toEqual([
    ['web', 2],
    [`it's "odd" \ufffd`, 1],
  ]);
  expect(await groups(baton, 'EVENTS', 'tags')).toEqual([
    ['new', 2],
    [null, 1],
    ['gift', 1],
  ]);
  expect(await groups(baton, 'REVENUE', 'tags')).toEqual([
    ['new', 33],
    ['gift', 25],
    [null, 7],
  ]);
  expect(await groups(baton, 'REVENUE', 'item.sku')).toEqual([
    ['pot', 30],
    ['tea', 23],
    [null, 7],
    ['cup', 5],
  ]);
  expect(await groups(baton, 'EVENTS', 'item.sku', { groups: 1 })).toEqual([
    ['tea', 2],
    ['(other)', 2],
  ]);
  const cheap = { match: { event: 'purchase', filter: 'FILTER item.value < 20' } };
  expect(await groups(baton, 'REVENUE', 'item.sku', cheap)).toEqual([
    ['tea', 23],
    ['cup', 5],
  ]);

  const report = weekly('REVENUE', { breakdown: 'item.sku', groups: 2 });
  expect(await behind(baton, { trend: { report, group: 'pot' } })).toEqual(['ana']);
  expect(await behind(baton, { trend: { report, group: null } })).toEqual(['bo']);
  expect(await behind(baton, { trend: { report, isOther: true } })).toEqual(['ana', 'bo']);
  expect(await behind(baton, { trend: { report, start: feb(8, '00:00') } })).toEqual([]);
});

test('without the right to personal data, a value of a few people is not shown', async () => {
  const baton = await startBaton();
  const people = Array.from({ length: 10 }, (_, index) => `person-${index}`);
  await baton.track(
    ...people.map((userId) => order(userId, 1, { total: 1 }, { channel: 'web' })),
    ...people.map(() => order('ana', 1, { total: 1 }, { channel: 'her own' })),
  );
  const { createKey } = await baton.graphql(
    'mutation { createKey(input: { name: "Board", role: VIEWER, personalData: false }) { secret } }',
  );
  const viewer = baton.withKey(createKey.secret);

  expect(await groups(viewer, 'EVENTS', 'channel')).toEqual([
    ['web', 10],
    ['(other)', 10],
  ]);
  expect(await groups(viewer, 'PEOPLE', 'userId')).toEqual([['(other)', 11]]);
  const seen = await viewer.graphql(
    '{ seenEventValues(event: "purchase", path: "channel") { value } }',
  );
  expect(seen.seenEventValues).toEqual([{ value: 'web' }]);
});

const STEPS = ['view', 'cart-add', 'purchase'];
const SHOPPING = {
  steps: STEPS.map((event) => ({ event })),
  windowDays: 7,
  from: feb(2),
  to: feb(20),
};

async function shoppers() {
  const baton = await startBaton();
  const days = {
    'in order': [2, 3, 9],
    'too slow': [2, 3, 10],
    'at once': [3, 3, 4],
    'past the end': [19, 21, 22],
    'too early': [1, 3, 4],
    backwards: [5, 4, 6],
  };
  await baton.track(
    ...Object.entries(days).flatMap(([who, when]) =>
      when.map((day, step) => event(who, STEPS[step], day)),
    ),
    ...[2, 12].map((day) => event('second try', 'view', day)),
    event('second try', 'cart-add', 13),
    event('second try', 'purchase', 14),
  );
  return baton;
}

test('a funnel takes steps strictly in order, within the window of any first step', async () => {
  const baton = await shoppers();
  expect(await funnel(baton, SHOPPING)).toEqual([6, 4, 3]);
  expect(
    await funnel(baton, {
      ...SHOPPING,
      steps: [{ event: 'view' }, { event: 'view' }],
      windowDays: 10,
    }),
  ).toEqual([6, 1]);

  const of = (step: number, droppedOut = false) => ({
    funnel: { report: SHOPPING, step, droppedOut },
  });
  expect(await behind(baton, of(2))).toEqual(['in order', 'past the end', 'second try']);
  expect(await behind(baton, of(1, true))).toEqual(['at once', 'backwards']);

  const page = async (after?: string) =>
    (await baton.graphql(PEOPLE, { of: of(1), first: 3, after })).reportPeople;
  const first = await page();
  const second = await page(first.pageInfo.endCursor);
  expect([first.totalCount, first.pageInfo.hasNextPage, second.pageInfo.hasNextPage]).toEqual([
    4,
    true,
    false,
  ]);
  expect(userIdsOf([...first.nodes, ...second.nodes])).toEqual(await behind(baton, of(1)));
});

test('the people behind a number become a fixed list, which follows merges and erasures', async () => {
  const baton = await shoppers();
  const { createAudienceFromReport: made } = await baton.graphql(
    `mutation ($of: ReportNumberInput!) {
      createAudienceFromReport(of: $of, input: { name: "Bought" }) { isFixed size filter }
    }`,
    { of: { funnel: { report: SHOPPING, step: 2 } } },
  );
  expect(made).toMatchObject({ isFixed: true, size: 3 });

  await baton.track(...STEPS.map((step, index) => event('later', step, 5 + index)));
  await baton.track({ userId: 'second try', email: 'two@example.com', event: 'identify' });
  await erase(baton, 'in order');
  await forGood(baton, async () => {
    const { audience } = await baton.graphql(
      '{ audience(id: "bought") { members { nodes { identifiers { key value } } } } }',
    );
    expect(userIdsOf(audience.members.nodes)).toEqual(['past the end', 'second try']);
  });

  const edit = async (filter: string) => {
    const mutation =
      'mutation ($filter: String) { updateAudience(id: "bought", input: { rules: { filter: $filter } }) { isFixed size } }';
    return (await baton.graphql(mutation, { filter })).updateAudience;
  };
  expect(await edit('FILTER purchaseCount > 5')).toEqual({ isFixed: false, size: 0 });
  expect(await edit(made.filter)).toEqual({ isFixed: true, size: 2 });
});

test('retention goes by the first start ever, and by people as they are merged today', async () => {
  const baton = await startBaton();
  await baton.track(
    ...[1, 2, 9, 10, 23].map((day) => event('ana', 'purchase', day)),
    event('bo', 'purchase', 3),
    { email: 'bo@example.com', event: 'purchase', timestamp: feb(16) },
    ...[9, 28].map((day) => event('cy', 'purchase', day)),
    event('old', 'purchase', 2),
    event('old', 'purchase', 2, { timestamp: '2026-05-01T00:00:00Z' }),
  );
  const purchase = { event: 'purchase' };
  const report = {
    start: purchase,
    returning: purchase,
    interval: 'WEEK',
    ...FEBRUARY,
    to: feb(28),
  };
  const cohorts = async () =>
    (await retention(baton, report)).map(({ size, returned }) => [size, ...returned]);
  expect(await cohorts()).toEqual([[2, 1, 0, 1], [1, 0, 0], [1, 0], [0]]);

  await baton.track({ userId: 'bo', email: 'bo@example.com', event: 'identify' });
  expect(await cohorts()).toEqual([[2, 1, 1, 1], [1, 0, 0], [0, 0], [0]]);
  const start = FEBRUARY.from;
  expect(await behind(baton, { retention: { report, start } })).toEqual(['ana', 'bo']);
  expect(await behind(baton, { retention: { report, start, returned: 1 } })).toEqual(['bo']);
});

test('pickers get the events, paths and values that were seen', async () => {
  const baton = await startBaton();
  await baton.track(
    order(
      'ana',
      1,
      { total: 5 },
      { items: [{ sku: 'Tea' }, { sku: 'pot' }], gift: { due: '2027-03-01' } },
    ),
    order('bo', 2, { total: 5 }, { item: { sku: 'Tea' } }),
    event('bo', 'custom', 3, { name: 'Quiz Done' }),
  );
  const seen = await baton.graphql(`{
    seenEvents { name type count }
    found: seenEvents(search: "quiz") { name }
    seenEventPaths(event: "purchase") { path type count }
    seenEventValues(event: "purchase", path: "item.sku") { value count }
    searched: seenEventValues(event: "purchase", path: "item.sku", search: "tE") { value }
  }`);
  expect(seen).toEqual({
    seenEvents: [
      { name: 'purchase', type: 'purchase', count: 2 },
      { name: 'Quiz Done', type: 'custom', count: 1 },
    ],
    found: [{ name: 'Quiz Done' }],
    seenEventPaths: [
      { path: 'item.sku', type: 'TEXT', count: 2 },
      { path: 'source', type: 'TEXT', count: 2 },
      { path: 'transaction.total', type: 'NUMBER', count: 2 },
      { path: 'gift.due', type: 'DATE', count: 1 },
    ],
    seenEventValues: [
      { value: 'Tea', count: 2 },
      { value: 'pot', count: 1 },
    ],
    searched: [{ value: 'Tea' }],
  });
});

test('bad input is refused by its field, and text that looks like SQL stays text', async () => {
  const baton = await startBaton();
  const sql = "'); DROP VIEW events; -- $p0";
  await baton.track(event('ana', 'custom', 1, { name: sql, [sql]: sql }));
  const match = { event: sql, filter: `FILTER \`${sql}\` = "${sql}"` };
  expect(await groups(baton, 'EVENTS', sql, { match })).toEqual([[sql, 1]]);

  const refused = [
    [TREND, { input: weekly('EVENTS', { to: FEBRUARY.from }) }, 'input.to'],
    [
      TREND,
      { input: weekly('EVENTS', { interval: 'HOUR', from: '2020-01-01T00:00:00Z' }) },
      'input.interval',
    ],
    [TREND, { input: weekly('EVENTS', { audience: 'nobody' }) }, 'input.audience'],
    [TREND, { input: weekly('EVENTS', { breakdown: 'item..sku' }) }, 'input.breakdown'],
    [
      TREND,
      { input: weekly('EVENTS', { match: { event: 'view', filter: 'FILTER a >' } }) },
      'input.match.filter',
    ],
    [TREND, { input: weekly('REVENUE', { match: { event: 'view' } }) }, 'input.match.event'],
    [FUNNEL, { input: { ...SHOPPING, steps: [] } }, 'input.steps'],
    [FUNNEL, { input: { ...SHOPPING, windowDays: 0 } }, 'input.windowDays'],
    [PEOPLE, { of: {} }, 'of'],
    [PEOPLE, { of: { funnel: { report: SHOPPING, step: 3 } } }, 'of.funnel.step'],
    [PEOPLE, { of: { trend: { report: weekly('EVENTS'), start: feb(2) } } }, 'of.trend.start'],
  ] as const;
  for (const [query, variables, field] of refused) {
    expect(await baton.refusal(query, variables)).toMatchObject({ field });
  }
});

test('a filter may be as long, as deep and as wide as the limits allow', async () => {
  const baton = await startBaton();
  await baton.track(...[1, 999, 20_000].map((a) => event('ana', 'view', 1, { a })));
  const count = async (filter: string) =>
    (await values(baton, 'EVENTS', { match: { event: 'view', filter: `FILTER ${filter}` } }))[0];
  const upTo = (length: number) => Array.from({ length }, (_, index) => index);

  expect(await count(`OR (${upTo(1_000).map((each) => `a = ${each}`)})`)).toBe(2);
  expect(await count(`a IN (${upTo(10_000)})`)).toBe(2);
  expect(await count(`${'NOT AND (a > 0, '.repeat(15)}a > 5${')'.repeat(15)}`)).toBe(1);
});

test('a preview of a rule on events joins the table with fields, and knows who got a message', async () => {
  const baton = await shoppers();
  await baton.createAudience('everyone', 'FILTER *');
  await baton.createCampaign({
    name: 'Spring',
    audience: 'everyone',
    stages: [{ name: 'One', experiences: [{ name: 'Hello', vehicle: { provider: 'web' } }] }],
  });
  await baton.publish('hello');
  await baton.decide('too slow');
  const preview = async (...rules: object[]) => {
    const { previewAudience } = await baton.graphql(
      'query ($rules: RulesInput!) { previewAudience(rules: $rules) { samples { identifiers { key value } } } }',
      { rules: { ruleSets: [{ connector: 'AND', rules }] } },
    );
    return userIdsOf(previewAudience.samples);
  };

  const unfinished = { event: 'view', notFollowedBy: { event: 'cart-add' } };
  expect(await preview({ did: unfinished })).toEqual(['at once', 'backwards']);
  expect(await preview({ did: { event: 'delivered', of: { experience: 'hello' } } })).toEqual([
    'too slow',
  ]);
  const lapsed = { event: 'purchase', atLeast: 0, atMost: 0, withinDays: 10 };
  const browsed = { field: 'pageviewCount', operator: 'AT_LEAST', value: 2 };
  expect(await preview({ did: lapsed }, browsed)).toEqual(['second try']);
});
