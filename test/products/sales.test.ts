import { expect, test } from 'vitest';
import { decisions, orphan, uid, updateSettings } from '../decisions/support.ts';
import { reversion } from '../history/support.ts';
import { imported, undo } from '../import/support.ts';
import { erase, forGood, fromBrowser } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';
import { upsert } from './support.ts';

const order = (userId: string, orderId: string, ...skus: string[]) => ({
  event: 'purchase',
  userId,
  transaction: { orderId },
  items: skus.map((sku) => ({ sku, value: 10 })),
});

async function shop(strategy: string) {
  const baton = await startBaton();
  const detail = { strategy, itemCount: 3 };
  await orphan(baton, 'picks', { vehicle: { tactic: 'RECOMMEND_CONTENT', detail } });
  const itemsFor = async (who) => (await decisions(baton, who))[0].content.items;
  return {
    baton,
    itemsFor,
    skusFor: async (who) => (await itemsFor(who)).map(({ sku }) => sku),
    withTent: () => baton.app.models.sales.boughtWith(['tent']),
  };
}

test('a shop with no events gets the products that are in stock, with their prices', async () => {
  const { baton, itemsFor } = await shop('personal');
  await updateSettings(baton, { currency: 'EUR' });
  await upsert(baton, { sku: 'a', inStock: false }, { sku: 'b', name: 'Bowl', price: 4 });
  expect(await itemsFor(uid('new'))).toMatchObject([{ title: 'Bowl', price: 4, currency: 'EUR' }]);
});

test('what goes with the cart, or else the last order, comes before bestsellers', async () => {
  const { baton, skusFor } = await shop('boughtTogether');
  await baton.track(
    ...['a', 'b'].map((who) => order(who, who, 'tent', 'pegs', 'tarp')),
    ...['c', 'd', 'e', 'f'].map((who) => order(who, who, 'socks')),
    ...['c', 'd', 'e'].map((who) => order(who, `${who}2`, 'hat')),
    { event: 'cart-add', userId: 'ana', item: { sku: 'tent' } },
    order('ben', 'B', 'pegs'),
  );
  expect(await skusFor('ana')).toEqual(['pegs', 'tarp', 'socks']);
  expect(await skusFor('ben')).toEqual(['tarp', 'tent', 'socks']);

  await upsert(baton, { sku: 'tarp', inStock: false });
  await forGood(baton, async () => expect(await skusFor('ana')).toEqual(['pegs', 'socks', 'hat']));
});

test('it takes two people, however their orders arrive', async () => {
  const { baton, withTent } = await shop('bestsellers');
  const first = order('ana', '1', 'tent', 'pegs');
  await baton.track(first, first, order('ana', '2', 'tent', 'pegs'));
  expect(withTent()).toEqual([]);

  const byMail = (sku) => ({ ...order('', '3', sku), userId: undefined, email: 'a@example.com' });
  await baton.track(byMail('tent'));
  await baton.track(byMail('pegs'));
  expect(withTent()).toEqual(['pegs']);

  await baton.track({ event: 'identify', userId: 'ana', email: 'a@example.com' });
  await forGood(baton, async () => expect(withTent()).toEqual([]));
});

test('refunds, cancellations, erasures, undone imports and strangers do not count', async () => {
  const { baton, withTent } = await shop('bestsellers');
  const extras = ['cancelled', 'erased', 'forged', 'repaid', 'returned', 'undone'];
  await baton.track(order('ana', 'A', 'tent', ...extras));
  const bought = (sku: string) => order(sku, sku, 'tent', sku);
  await baton.track(...['cancelled', 'erased', 'repaid', 'returned'].map(bought));
  const importId = await imported(baton, bought('undone'));
  const forged = { ...bought('forged'), _uid: 'browser' };
  await fromBrowser(baton, forged, { ...forged, transaction: { total: 5 } });
  expect(withTent()).toEqual(extras.filter((sku) => sku !== 'forged'));

  const about = (id: string, more = {}) => ({ userId: id, transaction: { orderId: id, ...more } });
  await baton.track(
    { event: 'purchase', ...about('cancelled', { cancelled: true }) },
    { event: 'refund', ...about('repaid', { total: 20 }) },
    { event: 'refund', ...about('returned'), item: { sku: 'returned' } },
  );
  await erase(baton, 'erased');
  await undo(baton, importId);
  await forGood(baton, async () => expect(withTent()).toEqual([]));
});

test('an upgrade counts earlier orders without replaying the profiles', async () => {
  const { baton, skusFor } = await shop('bestsellers');
  await baton.track(order('a', '1', 'pegs'), order('b', '2', 'tent'), order('c', '3', 'tent'));
  await baton.track(...Array(9).fill({ event: 'view', userId: 'a', item: { sku: 'yacht' } }));
  await reversion(baton, 'sales');
  await baton.runJobs();

  expect(baton.logLines.join()).not.toMatch(/rebuil/i);
  expect(await skusFor(uid('new'))).toEqual(['tent', 'pegs', 'yacht']);
});
