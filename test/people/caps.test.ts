import { expect, test } from 'vitest';
import type { Cells } from '../../src/domain/profile/cells.ts';
import { combine } from '../../src/domain/profile/cells.ts';
import { exposureCount, recordDelivery } from '../../src/domain/profile/deliveries.ts';
import { DAY, orphan } from '../decisions/support.ts';
import { view } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';

test('a cap does not depend on the limit on values', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_SET_VALUES: '4' } });
  await orphan(baton, 'banner', { cap: { count: 12, hours: 24 } });
  await baton.track(view({ userId: 'ana' }));

  async function deliveriesIn(tries: number) {
    let count = 0;
    for (let n = 0; n < tries; n++) {
      baton.clock.jump(1_000);
      count += (await baton.decide('ana')).length;
    }
    return count;
  }

  expect(await deliveriesIn(20)).toBe(12);
  await baton.restart();
  expect(await deliveriesIn(1)).toBe(0);
  baton.clock.jump(DAY);
  expect(await deliveriesIn(20)).toBe(12);
});

test('deliveries whose times have been dropped are never undercounted', () => {
  const facts: Cells = new Map();
  const delivery = { decisionId: '', experienceId: 'banner', channel: 'web' };
  for (let at = 1; at <= 7_000; at++) {
    recordDelivery(delivery, at, (name, cell) => combine(facts, name, cell, 4));
  }

  const since = (after: number) => exposureCount(facts, 'experience:banner', after);
  expect([since(0), since(100), since(2_500), since(7_000)]).toEqual([7_000, 7_000, 4_500, 0]);
});
