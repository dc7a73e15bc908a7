import { describe, expect, onTestFinished, test } from 'vitest';
import { SYSTEM } from '../../src/app/access/permissions.ts';
import { createComputedField } from '../../src/domain/profile/computed/commands.ts';
import { startBaton } from '../support/baton.ts';
import { stores } from '../support/stores.ts';

const PURCHASE = 'FILTER event = "purchase"';
const CREATE = `mutation ($input: CreateComputedFieldInput!) {
  createComputedField(input: $input) { slug progress formula { filter valueType } }
}`;
const UPDATE = `mutation ($id: ID!, $formula: FormulaInput!) {
  updateComputedField(id: $id, input: { formula: $formula }) { version }
}`;
const DELETE = 'mutation ($id: ID!) { deleteComputedField(id: $id) { deletedAt } }';

async function define(baton, name: string, formula: object) {
  return (await baton.graphql(CREATE, { input: { name, formula } })).createComputedField;
}

function order(timestamp: string, orderId: string, total: number, more = {}) {
  return { event: 'purchase', userId: 'ana', timestamp, transaction: { orderId, total }, ...more };
}

const HISTORY = [
  order('2027-02-20', 'B', 0.2, {
    items: [
      { sku: 'tea', category: 'Drinks', value: 0.05 },
      { sku: 'cup', category: 'Kitchen', value: 0.15 },
    ],
  }),
  order('2026-05-01', 'A', 250, { item: { sku: 'pot', category: 'Kitchen', value: 250 } }),
  order('2027-02-25', 'C', 0.1, { coupon: 'SPRING' }),
  order('2027-02-25', 'C', 0.1, { item: { sku: 'tea', category: 'Drinks', value: 0.1 } }),
  { event: 'custom', name: 'played', userId: 'ana', title: 'Intro', seconds: '30' },
];

const ORDERS = { filter: PURCHASE, oncePer: 'transaction.orderId' };
const total = { value: 'transaction.total' };
const EXPECTED = {
  lines: [{ aggregate: 'COUNT', filter: PURCHASE }, 4],
  orders_30d: [{ aggregate: 'COUNT', ...ORDERS, windowDays: 30 }, 2],
  spent_30d: [{ aggregate: 'SUM', ...ORDERS, ...total, windowDays: 30 }, 0.3],
  largest: [{ aggregate: 'MAX', ...total }, 250],
  smallest: [{ aggregate: 'MIN', ...total }, 0.1],
  largest_30d: [{ aggregate: 'MAX', ...total, windowDays: 30 }, 0.2],
  first_order: [{ aggregate: 'FIRST', value: 'transaction.orderId' }, 'A'],
  last_order: [{ aggregate: 'LATEST', value: 'transaction.orderId' }, 'C'],
  last_coupon_at: [
    { aggregate: 'MAX', filter: 'FILTER EXISTS coupon', value: 'timestamp' },
    '2027-02-25T00:00:00.000Z',
  ],
  kitchenware: [
    { aggregate: 'SET', filter: 'FILTER item.category = "Kitchen"', value: 'item.sku' },
    ['cup', 'pot'],
  ],
  by_category: [
    { aggregate: 'MAP', key: 'item.category', value: 'item.value' },
    { Drinks: 0.15, Kitchen: 250.15 },
  ],
  by_type: [
    { aggregate: 'MAP', key: 'event', windowDays: 7 },
    { custom: 1, purchase: 2 },
  ],
  intro: [{ aggregate: 'SUM', filter: 'FILTER title = "Intro"', value: 'seconds' }, 30],
} as const;

test.for(['before', 'after'])('each aggregate, defined %s the events', async (when) => {
  const baton = await startBaton();
  if (when === 'after') await baton.track(...HISTORY);
  for (const [name, [formula]] of Object.entries(EXPECTED)) await define(baton, name, formula);
  if (when === 'before') await baton.track(...HISTORY);

  const values = Object.fromEntries(Object.entries(EXPECTED).map(([name, [, is]]) => [name, is]));
  expect((await baton.profile('ana')).fields).toMatchObject(values);
  await baton.restart();
  expect((await baton.profile('ana')).fields).toMatchObject(values);
  await baton.rebuild();
  expect((await baton.profile('ana')).fields).toMatchObject(values);
});

test('a window flips memberships on time, with no event and across a restart', async () => {
  const baton = await startBaton();
  await baton.track(order('2027-02-10T09:00:00Z', 'A', 5), { event: 'view', userId: 'ben' });
  await define(baton, 'Recent orders', { aggregate: 'COUNT', filter: PURCHASE, windowDays: 30 });
  await baton.createAudience('twice', 'FILTER recent_orders >= 2');
  await baton.createAudience('none', 'FILTER recent_orders = 0');
  const sizes = async () => [await baton.size('twice'), await baton.size('none')];
  expect(await sizes()).toEqual([0, 1]);

  await baton.track(order('2027-02-20T09:00:00Z', 'B', 5));
  await baton.restart();
  await baton.clock.moveTo('2027-03-12T08:59:59Z');
  expect(await sizes()).toEqual([1, 1]);
  await baton.clock.moveTo('2027-03-12T09:00:00Z');
  expect(await sizes()).toEqual([0, 1]);
  await baton.clock.moveTo('2027-03-22T09:00:00Z');
  expect(await sizes()).toEqual([0, 2]);
});

test('it adds up in a merge, and comes apart in a split', async () => {
  const baton = await startBaton();
  await define(baton, 'views', { aggregate: 'COUNT', filter: 'FILTER event = "view"' });
  const view = (who) => ({ event: 'view', ...who });
  await baton.track(
    view({ _uid: 'c' }),
    view({ userId: 'ana' }),
    view({ userId: 'ana', _uid: 'c' }),
  );
  expect((await baton.profile('ana')).fields.views).toBe(3);

  await baton.graphql('mutation { splitProfile(identity: { key: "_uid", value: "c" }) { id } }');
  expect((await baton.profile('ana')).fields.views).toBe(2);
});

test('a new formula holds for all history, and an audience keeps its field from going', async () => {
  const baton = await startBaton();
  await baton.track(...HISTORY);
  const created = await define(baton, 'size', { aggregate: 'MAX', filter: PURCHASE, ...total });
  expect(created).toEqual({
    slug: 'size',
    progress: 1,
    formula: { filter: PURCHASE, valueType: 'number' },
  });
  await baton.createAudience('big', 'FILTER size >= 200');
  expect(await baton.size('big')).toBe(1);

  await baton.graphql(UPDATE, { id: 'size', formula: { aggregate: 'MIN', ...total } });
  expect(await baton.size('big')).toBe(0);

  const toSet = { id: 'size', formula: { aggregate: 'SET', value: 'item.sku' } };
  expect(await baton.refusal(UPDATE, toSet)).toMatchObject({ code: 'IN_USE' });
  expect((await baton.refusal(DELETE, { id: 'size' })).dependents).toMatchObject([{ name: 'big' }]);

  await baton.graphql('mutation { deleteAudiences(ids: ["big"]) }');
  await baton.graphql(DELETE, { id: 'size' });
  expect((await baton.profile('ana')).fields).not.toHaveProperty('size');
});

test('a bad definition is refused with its field', async () => {
  const baton = await startBaton();
  await baton.track({ event: 'identify', userId: 'ana', profile: { plan: 'gold' } });

  for (const [name, formula, field] of [
    ['a', { aggregate: 'SUM' }, 'formula.value'],
    ['a', { aggregate: 'SUM', value: 'item.sku' }, 'formula.value'],
    ['a', { aggregate: 'MAP' }, 'formula.key'],
    ['a', { aggregate: 'COUNT', windowDays: 0 }, 'formula.windowDays'],
    ['a', { aggregate: 'COUNT', filter: 'FILTER event = "purchased"' }, 'formula.filter'],
    ['a', { aggregate: 'COUNT', filter: 'FILTER INCLUDE all' }, 'formula.filter'],
  ]) {
    expect(await baton.refusal(CREATE, { input: { name, formula } })).toMatchObject({ field });
  }
  for (const slug of ['plan', 'email']) {
    const input = { name: 'a', slug, formula: { aggregate: 'COUNT' } };
    expect(await baton.refusal(CREATE, { input })).toMatchObject({ field: 'slug' });
  }
});

test('a field takes any name, and is found by the one that it has now', async () => {
  const baton = await startBaton();
  const create = (name: string) =>
    baton.graphql(CREATE, {
      input: { name, description: 'Ours', formula: { aggregate: 'COUNT' } },
    });
  await create('金額');
  await baton.graphql('mutation { deleteComputedField(id: "computed_field") { id } }');
  for (const name of ['注文数', 'Email', 'Visits']) await create(name);
  await baton.graphql(
    'mutation { updateComputedField(id: "visits", input: { name: "Footfall" }) { id } }',
  );

  expect((await baton.graphql('{ computedFields { slug label } }')).computedFields).toEqual([
    { slug: 'computed_field_2', label: '注文数' },
    { slug: 'email_2', label: 'Email (computed)' },
    { slug: 'visits', label: 'Footfall' },
  ]);
  const { profileFields } = await baton.graphql(
    '{ profileFields(search: "foot") { nodes { name } } }',
  );
  expect(profileFields.nodes).toEqual([{ name: 'visits' }]);
});

describe.for(stores)('on $name', (store) => {
  test('events and merges during a backfill count once each', async ({ skip }) => {
    skip(!!store.skipReason, store.skipReason);
    const log = await store.create();
    onTestFinished(() => log.dispose());
    const baton = await startBaton({ env: { BATON_STORE_URL: log.url } });
    const views = (who) => Array.from({ length: 120 }, (_, n) => ({ event: 'view', ...who(n) }));
    await baton.track(...views((n) => ({ userId: `u${n}` })), ...views((n) => ({ _uid: `c${n}` })));
    await baton.createAudience('three', 'FILTER seen = 3');

    // Without the use case's wait, so that the sign-ins arrive in the middle.
    await baton.app.change(
      SYSTEM,
      createComputedField({ name: 'seen', formula: { aggregate: 'COUNT' } }),
    );
    const filling = baton.app.models.profiles.backfill.catchUp();
    const signIns = views((n) => ({ userId: `u${n}`, _uid: `c${n}` }));
    while (signIns.length > 0) await baton.track(...signIns.splice(0, 30));
    await filling;

    expect([await baton.size('all'), await baton.size('three')]).toEqual([120, 120]);
  });
});
