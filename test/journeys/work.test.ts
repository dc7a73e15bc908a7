// How much work journeys do, counted and not timed.
import { setImmediate } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { SYSTEM } from '../../src/app/access/permissions.ts';
import { rehearseJourney } from '../../src/app/journeys/rehearsal/rehearsals.ts';
import { imported } from '../import/support.ts';
import { ANA, BEN, DAY, HOUR, plan } from '../sends/shop.ts';
import { journeyShop, on, order, owed, send, wait } from './support.ts';

const byOrder = { trigger: on('purchase'), key: 'transaction.orderId' };
const register = { event: 'register', email: ANA };

test("another journey's steps do not read the history of an audience's old member", async () => {
  const shop = await journeyShop();
  await shop.happen(plan(ANA, 'gold'));
  await shop.journey({ name: 'Other', trigger: { audience: 'gold' }, steps: [send('m')] });
  await shop.journey({ steps: [wait('a', HOUR), wait('b', HOUR), wait('c', HOUR), send('m')] });
  const reads = vi.spyOn(shop.baton.app.store, 'readStream');
  await shop.happen(register);
  await shop.pass(HOUR);
  await shop.pass(HOUR);
  expect(reads.mock.calls.filter(([name]) => name.startsWith('activity-')).length).toBe(0);
});

test("a look's work does not grow with a person's ended runs", async () => {
  const shop = await journeyShop();
  await shop.journey({ trigger: on('view'), reentry: 'AFTER_EXIT', steps: [wait('w', 0)] });
  const parse = vi.spyOn((shop.baton.app.models.journeys.runs as any).database, 'parse');
  const cost = async (n: number) => {
    parse.mockClear();
    await shop.happen({ event: 'view', email: ANA, n });
    const { length } = parse.mock.calls;
    await shop.pass(4 * DAY);
    return length;
  };
  const costs: number[] = [];
  for (let n = 0; n < 30; n++) costs.push(await cost(n));
  expect(costs[29]).toBe(costs[5]);
});

test('signals are dropped once no open run can need them', async () => {
  const shop = await journeyShop();
  await shop.journey({ exitOn: [{ event: 'view' }], steps: [wait('w', 10 * DAY), send('m')] });
  const { sql } = (shop.baton.app.models.journeys.signals as any).database;
  const keptAfterViews = async () => {
    await shop.happen(...Array.from({ length: 64 }, (_, n) => ({ event: 'view', email: BEN, n })));
    return sql.prepare('SELECT count(*) FROM signals').pluck().get();
  };
  await shop.happen(register);
  await shop.pass(9 * DAY);
  expect(await keptAfterViews()).toBe(65);

  await shop.pass(5 * DAY);
  expect((await shop.read('counts { open }')).counts.open).toBe(0);
  expect(await keptAfterViews()).toBe(64);
});

test('one long run holds back only the last of like signals, which ends it after a merge', async () => {
  const shop = await journeyShop();
  await shop.journey({ exitOn: [{ event: 'view' }], steps: [wait('w', 300 * DAY), send('m')] });
  const { sql } = (shop.baton.app.models.journeys.signals as any).database;
  const views = (who) => Array.from({ length: 64 }, (_, n) => ({ event: 'view', ...who, n }));
  await shop.happen(register);
  await shop.happen(...views({ _uid: 'tablet' }));

  for (let round = 0; round < 4; round++) {
    await shop.pass(5 * DAY);
    await shop.happen(...views({ email: BEN }));
  }
  // The run's trigger, the tablet's last view, and Ben's recent ones.
  expect(sql.prepare('SELECT count(*) FROM signals').pluck().get()).toBe(1 + 1 + 64);
  expect((await shop.read('counts { open }')).counts.open).toBe(1);

  await shop.happen({ event: 'identify', email: ANA, _uid: 'tablet' });
  expect((await shop.read('counts { open }')).counts.open).toBe(0);
});

test("one person's backlog holds up nobody else's step", async () => {
  const shop = await journeyShop();
  await shop.journey({ ...byOrder, steps: [wait('w', DAY)] });
  const many = Array.from({ length: 60 }, (_, n) => order(ANA, `A${n}`));
  const others = Array.from({ length: 40 }, (_, n) => order(`p${n}@example.com`, `P${n}`));
  await shop.happen(...many, ...others);

  const { runs } = await shop.read('runs(first: 30) { nodes { trigger { key } } }');
  expect(runs.nodes.filter(({ trigger }) => trigger.key.startsWith('P'))).toEqual([]);
});

test('a rehearsal lets other work in between the steps of one moment', async () => {
  const shop = await journeyShop();
  const timestamp = '2026-06-20T00:00:00Z';
  await imported(
    shop.baton,
    ...Array.from({ length: 50 }, (_, n) => order(BEN, `O${n}`, { timestamp })),
  );
  await shop.draft({ ...byOrder, steps: [owed('m')] });
  // Each look at the time finds that the slice is used up.
  let time = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => {
    time += 10;
    return time;
  });

  const rehearsal = await rehearseJourney(shop.baton.app, SYSTEM, 'trip', {
    from: 0,
    to: Date.now() * 2,
  });
  let turns = 0;
  for (; rehearsal.status === 'RUNNING'; turns++) await setImmediate();
  expect([rehearsal.findings.messages, turns > 100]).toEqual([50, true]);
});
