import { expect, test, vi } from 'vitest';
import { updateComputedField } from '../../src/domain/profile/computed/commands.ts';
import { ADMIN, orphan, purchase } from '../decisions/support.ts';
import { view } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';

/** The edit is logged, and its backfill has not begun, as on another node than the editor's. */
async function whileFormulaIsRebuilt() {
  const baton = await startBaton();
  await baton.track(purchase('buyer', 10), view({ userId: 'newcomer' }));
  const formula = { aggregate: 'COUNT', filter: 'FILTER event = "purchase"' };
  await baton.graphql(
    'mutation ($input: CreateComputedFieldInput!) { createComputedField(input: $input) { id } }',
    { input: { name: 'orders', formula } },
  );
  await baton.createAudience('no_orders', 'FILTER orders < 1');
  await orphan(baton, 'coupon', { audience: 'no_orders' });

  await baton.app.change(
    ADMIN,
    updateComputedField('orders', { formula: { ...formula, windowDays: 90 } }),
  );
  return baton;
}

test('a decision has the values of a formula that is still being rebuilt', async () => {
  const baton = await whileFormulaIsRebuilt();
  expect([await baton.decide('buyer'), await baton.decide('newcomer')]).toEqual([[], ['coupon']]);

  await baton.track(purchase('buyer', 10));
  await baton.app.models.profiles.backfill.catchUp();
  expect((await baton.profile('buyer')).fields.orders).toBe(2);
});

test('someone who has an event during each read of their history is still filled, exactly', async () => {
  const baton = await startBaton();
  await baton.track(purchase('buyer', 10));
  const { store, models } = baton.app;
  const { readStream } = store;
  let purchases = 1;
  vi.spyOn(store, 'readStream').mockImplementation(async (stream, ...rest) => {
    const isBusy = stream.startsWith('activity-') && purchases < 10;
    if (isBusy) await baton.track(purchase('buyer', ++purchases));
    return readStream(stream, ...rest);
  });

  await baton.graphql(
    'mutation ($input: CreateComputedFieldInput!) { createComputedField(input: $input) { id } }',
    {
      input: {
        name: 'orders',
        formula: { aggregate: 'COUNT', filter: 'FILTER event = "purchase"' },
      },
    },
  );
  await models.profiles.backfill.catchUp();
  expect([purchases, (await baton.profile('buyer')).fields.orders]).toEqual([2, 2]);
});
