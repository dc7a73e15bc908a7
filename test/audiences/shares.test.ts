import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DAY_MS, toIso } from '../../src/domain/common/time.ts';
import { THRESHOLDS_STREAM } from '../../src/domain/log/streams.ts';
import { undo } from '../import/support.ts';
import { journeyShop, send } from '../journeys/support.ts';
import { twoNodes } from '../people/support.ts';
import { startBaton } from '../support/baton.ts';
import { CDNOW_FILE, importCdnow } from '../support/cdnow.ts';
import { standIn } from '../support/stores.ts';
import { audience, memberIds, person, preview, purchase } from './support.ts';

const GROUPS = ['champions', 'loyal', 'promising', 'at_risk', 'drifting', 'lapsed'];

async function rfmSizes(baton) {
  const sizes = {};
  for (const group of GROUPS) sizes[group] = await baton.size(`baton_rfm_${group}`);
  return sizes;
}

async function sizeAt(baton, audience: string, time: number): Promise<number> {
  const query = `query ($audience: ID, $asOf: DateTime!) {
    backtest(audience: $audience, asOf: $asOf) { size }
  }`;
  return (await baton.graphql(query, { audience, asOf: toIso(time) })).backtest.size;
}

const logged = async (baton) => (await baton.app.store.readStream(THRESHOLDS_STREAM)).length;

/** Ten people who spent 10 to 100, and one who never bought. */
async function addSpenders(baton) {
  const buyers = Array.from({ length: 10 }, (_, index) =>
    purchase(`p${index + 1}`, 10 * index + 10),
  );
  await baton.track(...buyers, person('browser'));
}

test('a share holds from its creation, keeps its threshold for the day, and then moves', async () => {
  const baton = await startBaton();
  await addSpenders(baton);
  expect((await preview(baton, 'FILTER top(netSpent, 20)')).size).toBe(2);
  expect(await logged(baton)).toBe(0);

  await baton.createAudience('best', 'FILTER top(netSpent, 20)');
  await baton.createAudience('least', 'FILTER bottom(netSpent, 10)');
  expect(await memberIds(baton, 'best')).toEqual(['p9', 'p10']);
  expect(await memberIds(baton, 'least')).toEqual(['p1']);

  await baton.runJobs(1000);
  await baton.track(purchase('p2', 70), purchase('p3', 500));
  await baton.runJobs(1000);
  const sameDay = baton.clock.now();
  expect(await memberIds(baton, 'best')).toEqual(['p2', 'p3', 'p9', 'p10']);
  expect((await preview(baton, 'FILTER top(netSpent, 20)')).size).toBe(4);

  const history = '{ history { totalCount } audience(id: "best") { version } }';
  const before = await baton.graphql(history);
  await baton.runJobs(DAY_MS);
  expect(await logged(baton)).toBe(3);
  expect(await baton.graphql(history)).toEqual(before);

  for (const reopen of [() => {}, () => baton.restart(), () => baton.rebuild()]) {
    await reopen();
    await baton.runJobs();
    expect(await memberIds(baton, 'best')).toEqual(['p3', 'p10']);
    expect(await sizeAt(baton, 'best', sameDay)).toBe(4);
    expect(await logged(baton)).toBe(3);
  }
  expect(Object.values(await rfmSizes(baton))).toEqual([0, 0, 0, 0, 0, 0]);
});

test('whoever a new threshold takes in starts a journey, once', async () => {
  const baton = await startBaton();
  await addSpenders(baton);
  await baton.createAudience('least', 'FILTER bottom(netSpent, 10)');
  await baton.graphql(`mutation {
    createJourney(input: {
      name: "Nudge", trigger: { audience: "least" }, steps: [{ id: "mark", update: { nudged: true } }]
    }) { id }
    publishJourney(id: "nudge") { id }
  }`);
  await baton.runJobs(1000);
  await baton.track(purchase('p1', 500));
  await baton.runJobs(DAY_MS);
  await baton.rebuild();
  await baton.runJobs(DAY_MS);

  expect((await baton.profile('p2')).fields.nudged).toBe(true);
  expect((await baton.graphql('{ journey(id: "nudge") { counts { started } } }')).journey).toEqual({
    counts: { started: 1 },
  });
});

/** A mail and a journey for the fifth who have spent least. p1 and p2 were in it before. */
async function shopForLeast() {
  const shop = await journeyShop();
  const { baton } = shop;
  const bought = (name: string, total: number) => ({
    event: 'purchase',
    email: `${name}@example.com`,
    transaction: { total },
  });
  await baton.track(...Array.from({ length: 10 }, (_, n) => bought(`p${n + 1}`, 10 * n + 10)));
  await baton.createAudience('least', 'FILTER bottom(netSpent, 20)');
  await baton.runJobs(1000);
  await shop.launch('mail', { audience: 'least' }, { recipients: 'FUTURE' });
  await shop.journey({ trigger: { audience: 'least' }, steps: [send('step')] });
  await baton.runJobs(1000);

  async function importing(events: object[], trigger = false) {
    const started = await shop.startImport(trigger);
    await started.rows(...events);
    await baton.runJobs(1000);
    await started.finish('id');
    await baton.runJobs(1000);
    return started.id;
  }
  const fiveBigBuyers = ['a', 'b', 'c', 'd', 'e'].map((name) => bought(name, 900));
  return { ...shop, bought, importing, fiveBigBuyers };
}

test('an import that moves a threshold sets off nothing, unless it may trigger', async () => {
  const { baton, importing, fiveBigBuyers, bought, recipients, sendsOf } = await shopForLeast();
  const importId = await importing(fiveBigBuyers);
  await baton.rebuild();
  await baton.runJobs(DAY_MS);
  expect([await baton.size('least'), recipients()]).toEqual([3, []]);
  expect(await sendsOf('p3@example.com')).toMatchObject([
    { code: 'IMPORTED', trigger: { importId } },
  ]);

  await importing([bought('f', 900)], true);
  expect(recipients()).toEqual(['p4@example.com', 'p4@example.com']);
});

test('nor does an undo that moves one', async () => {
  const { baton, importing, bought, recipients, sendsOf } = await shopForLeast();
  const importId = await importing([bought('a', 1), bought('b', 2), bought('c', 3)]);
  await baton.runJobs(1000);
  await undo(baton, importId);
  await baton.runJobs(DAY_MS);
  expect([await baton.size('least'), recipients()]).toEqual([2, []]);
  expect(await sendsOf('p1@example.com')).toMatchObject([{ code: 'UNDONE' }]);
});

test('an import that moves no threshold holds nobody back at midnight', async () => {
  const { baton, importing, fiveBigBuyers, recipients } = await shopForLeast();
  await baton.track(...fiveBigBuyers);
  for (const name of ['x', 'y']) await importing([{ event: 'identify', userId: name }]);
  expect([await baton.size('least'), recipients()]).toEqual([2, []]);

  await baton.runJobs(DAY_MS);
  expect(recipients()).toEqual(['p3@example.com', 'p3@example.com']);
});

test('two nodes log one threshold a day, and agree', async () => {
  const [first, second] = await twoNodes(standIn);
  await addSpenders(first);
  await first.createAudience('best', 'FILTER top(netSpent, 20)');
  await first.track(purchase('p1', 1000));

  await first.runJobs(DAY_MS);
  await second.runJobs();
  await second.app.models.runner.caughtUp();
  expect(await logged(first)).toBe(2);
  for (const node of [first, second]) expect(await memberIds(node, 'best')).toEqual(['p1', 'p10']);
});

test('a share is empty until someone has a value, and takes in a whole tie', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_COLUMN_BYTES: '1' } });
  await baton.createAudience('best', 'FILTER top(purchaseCount, 50)');
  await baton.track(...['a', 'a', 'b', 'c', 'd'].map((id) => purchase(id)), person('e'));
  await baton.runJobs(DAY_MS / 24);
  expect(await memberIds(baton, 'best')).toEqual(['a', 'b', 'c', 'd']);
});

test('a new audience has exact sizes for past weeks, with the shares of those weeks', async () => {
  const baton = await startBaton();
  const bought = (id: string, total: number, daysAgo: number) => ({
    ...purchase(id, total),
    timestamp: toIso(baton.clock.now() - daysAgo * DAY_MS),
  });
  await baton.track(
    bought('a', 10, 25),
    bought('b', 10, 18),
    bought('a', 5, 10),
    bought('c', 90, 2),
  );
  await baton.createAudience('lately', 'FILTER lastPurchase > "now-10d"');
  await baton.createAudience('best', 'FILTER top(netSpent, 50)');

  const past = async (id: string) => {
    const selection = 'pastSizes(weeks: 4) { estimated sampled points { size margin } }';
    const { points, ...rest } = (await audience(baton, id, selection)).pastSizes;
    return { ...rest, sizes: points.map(({ size, margin }) => size + margin) };
  };
  expect(await past('lately')).toEqual({ estimated: false, sampled: 3, sizes: [0, 1, 1, 1] });
  expect((await past('best')).sizes).toEqual([0, 1, 2, 1]);
});

/** Each customer's cents, orders and last day, straight from the file. */
function customersUpTo(lastDay: string) {
  const customers = new Map<string, { cents: number; orders: number; last: number }>();
  for (const line of readFileSync(CDNOW_FILE, 'utf8').trim().split('\n').slice(1)) {
    const [id, day, , dollars] = line.trim().split(/\s+/);
    if (day > lastDay) continue;
    const { cents, orders, last } = customers.get(id) ?? { cents: 0, orders: 0, last: 0 };
    const spent = cents + Math.round(Number(dollars) * 100);
    customers.set(id, { cents: spent, orders: orders + 1, last: Math.max(last, Number(day)) });
  }
  return [...customers.values()];
}

function shareOf(customers, field: string, percent: number, sign: 1 | -1) {
  const ranked = customers.map((each) => sign * each[field]).sort((a, b) => b - a);
  const end = ranked[Math.ceil((ranked.length * percent) / 100) - 1];
  return (customer) => sign * customer[field] >= end;
}

test.skipIf(!existsSync(CDNOW_FILE))(
  `shares, RFM groups and past sizes agree with sums of ${CDNOW_FILE}`,
  { timeout: 600_000 },
  async () => {
    const baton = await startBaton();
    await baton.createAudience('best', 'FILTER top(netSpent, 10)');
    await importCdnow(baton);
    await baton.runJobs();

    const customers = customersUpTo('19980630');
    expect(await baton.size('best')).toBe(
      customers.filter(shareOf(customers, 'cents', 10, 1)).length,
    );

    const [isRecent, isOld] = ([1, -1] as const).map((sign) =>
      shareOf(customers, 'last', 33, sign),
    );
    const [isBig, isSeldom] = [
      shareOf(customers, 'cents', 33, 1),
      shareOf(customers, 'orders', 67, -1),
    ];
    const expected = Object.fromEntries(GROUPS.map((group) => [group, 0]));
    for (const each of customers) {
      const strengths = Number(isBig(each)) + Number(!isSeldom(each));
      const faded = isOld(each) ? 'lapsed' : 'drifting';
      const earlier = strengths > 0 ? 'at_risk' : faded;
      expected[isRecent(each) ? ['promising', 'loyal', 'champions'][strengths] : earlier] += 1;
    }
    expect(await rfmSizes(baton)).toEqual(expected);

    const early = customersUpTo('19970131');
    expect(await sizeAt(baton, 'best', Date.parse('1997-01-31T23:59:59Z'))).toBe(
      early.filter(shareOf(early, 'cents', 10, 1)).length,
    );

    // In the test clock's last year, this window starts between February 1997 and February 1998.
    await baton.createAudience('window', 'FILTER lastPurchase > "now-29y"');
    const selection = 'pastSizes(weeks: 53) { estimated sampled points { at size margin } }';
    const { points, ...sample } = (await audience(baton, 'window', selection)).pastSizes;
    expect(sample).toEqual({ estimated: true, sampled: 2000 });
    for (const { at, size, margin } of points) {
      const since = Number(at.slice(0, 10).replaceAll('-', '')) - 290_000;
      const exact = customers.filter(({ last }) => last > since).length;
      // The margin is two standard errors, and this allows three.
      expect(Math.abs(size - exact)).toBeLessThanOrEqual(1.5 * margin);
    }
  },
);
