import { expect, test } from 'vitest';
import { collect } from '../../src/app/collection/collect.ts';
import { startBaton } from '../support/baton.ts';
import { DAY, decisions, orphan, PUBLIC, people, uid } from './support.ts';

const TENT = { sku: 'tent', name: 'Tent', category: 'Camping > Tents', url: '/tent' };
const TARP = { sku: 'tarp', name: 'Tarp', category: 'Camping > Tents' };
const STOVE = { sku: 'stove', name: 'Stove', category: 'Camping > Kitchen' };
const BIKE = { sku: 'bike', name: '{{ email }}', category: 'Bikes' };

const views = (item, count, more = {}) =>
  people(count).map((userId) => ({ event: 'view', userId, item, ...more }));

async function shop(detail = {}) {
  const baton = await startBaton();
  await orphan(baton, 'picks', { vehicle: { tactic: 'RECOMMEND_CONTENT', detail } });
  await baton.track(...views(BIKE, 9), ...views(STOVE, 6), ...views(TENT, 2), ...views(TARP, 1));
  return baton;
}

async function itemsFor(baton, who, more = {}) {
  return (await decisions(baton, who, more))[0].content.items;
}
const skus = (items) => items.map(({ sku }) => sku);

test('a stranger gets the popular items, and a buyer what suits them and is not bought', async () => {
  const baton = await shop();
  const items = await itemsFor(baton, uid('stranger'));
  expect(skus(items)).toEqual(['bike', 'stove', 'tent', 'tarp']);
  expect(items[0].title).toBe('{{ email }}');

  await baton.track({ event: 'purchase', userId: 'ana', item: TENT });
  expect(skus(await itemsFor(baton, 'ana'))).toEqual(['tarp', 'stove', 'bike']);
});

test("the detail's own items come first, and old popularity fades", async () => {
  const baton = await shop({ itemCount: 2, items: [{ sku: 'pinned' }] });
  await baton.track(...views(TARP, 20, { timestamp: baton.clock.now() - 200 * DAY }));
  expect(skus(await itemsFor(baton, uid('stranger')))).toEqual(['pinned', 'bike']);
});

test('a public key cannot change a trusted link, or have a link to another site shown', async () => {
  const baton = await shop({ itemCount: 12 });
  const forged = (item) => ({ event: 'view', _uid: 'visitor', item });
  const events = [
    forged({ ...TENT, url: 'https://elsewhere.example/' }),
    forged({ sku: 'prize', url: '//elsewhere.example/' }),
    { ...forged({ sku: 'mug' }), site: { url: 'https://shop.example/mug?token=secret' } },
  ];
  await collect(baton.app, PUBLIC, events, { source: 'web' });

  const items = await itemsFor(baton, uid('stranger'), { url: 'https://shop.example/' });
  expect(items.flatMap(({ url }) => url ?? [])).toEqual(['/tent', 'https://shop.example/mug']);
  expect(skus(items)).not.toContain('prize');
});

test('an erasure takes out what only that person saw, as a rebuild does', async () => {
  const baton = await shop({ itemCount: 12 });
  const seen = [{ sku: 'secret' }, ...Array(9).fill({ ...TARP, name: 'Tarp for Ana' })];
  await baton.track(...seen.map((item) => ({ event: 'view', userId: 'ana', item })));
  expect((await itemsFor(baton, uid('stranger')))[0].title).toBe('Tarp for Ana');

  await baton.graphql(
    'mutation { eraseProfile(identity: { key: "userId", value: "ana" }) { id } }',
  );
  const live = await itemsFor(baton, uid('stranger'));
  expect(live.map(({ title }) => title)).toEqual(['{{ email }}', 'Stove', 'Tent', 'Tarp']);
  await baton.rebuild();
  expect(await itemsFor(baton, uid('stranger'))).toEqual(live);
});
