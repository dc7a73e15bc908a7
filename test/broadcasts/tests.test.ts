import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Dealer } from '../../src/domain/broadcast/test.ts';
import { DAY, HOUR, MINUTE } from '../sends/shop.ts';
import { addresses, shopOf, variant } from './support.ts';

const EVERYONE = addresses(20);
const variants = [variant('A'), variant('B')];

async function startTest(by: string, more: object = {}) {
  const shop = await shopOf(EVERYONE);
  await shop.broadcast({ variants, test: { percent: 40, seconds: 3_600, by }, ...more });
  return shop;
}

test.each([
  ['OPENS', 'OPEN'],
  ['CLICKS', 'CLICK'],
  ['CONVERSIONS', 'an order'],
])('the rest get the best by %s, once the wait is over', async (by, outcome) => {
  const { baton, whoGot, respond, standing, recipients } = await startTest(by);
  expect([whoGot('A').length, whoGot('B').length]).toEqual([4, 4]);
  expect(await standing()).toMatchObject({
    status: 'TESTING',
    occurrences: [{ testEndsAt: '2027-03-01T13:00:00.000Z', progress: { awaitingWinner: 12 } }],
  });

  await baton.clock.advance(MINUTE);
  const [email] = whoGot('B');
  if (by !== 'CONVERSIONS') await respond(email, outcome);
  else await baton.track({ event: 'purchase', email, transaction: { orderId: '1', total: 9 } });
  // The other variant does better by another measure.
  for (const other of whoGot('A')) await respond(other, by === 'OPENS' ? 'CLICK' : 'OPEN');

  await baton.rebuild();
  await baton.runJobs(58 * MINUTE);
  expect(recipients()).toHaveLength(8);
  await baton.runJobs(MINUTE);
  expect([recipients(), whoGot('B').length]).toEqual([EVERYONE, 16]);

  const scores = [0, 1].map((successes) => ({ sent: 4, successes }));
  expect(await standing()).toMatchObject({
    status: 'SENT',
    occurrences: [{ winner: { slug: 'news_b' }, scores }],
  });
});

test('a tie goes to the first, and a wait of days lets nobody expire', async () => {
  const { baton, whoGot } = await startTest('OPENS', {
    test: { percent: 40, seconds: 5 * 86_400, by: 'OPENS' },
  });
  await baton.runJobs(5 * DAY);
  expect(whoGot('A')).toHaveLength(16);
});

test('the wait runs from when the share has gone out', async () => {
  const { baton, broadcast, sendgrid, standing } = await shopOf(EVERYONE);
  sendgrid.failWhen(() => true, { status: 503 });
  await broadcast({ variants, test: { percent: 20, seconds: 600, by: 'OPENS' } });
  await baton.runJobs(HOUR);
  expect((await standing()).occurrences).toMatchObject([{ testEndsAt: null, winner: null }]);

  sendgrid.recover();
  await baton.runJobs(HOUR);
  expect((await standing()).occurrences[0].testEndsAt).toBe('2027-03-01T14:10:00.000Z');
});

test('at local time, the rest get the winner at their next such time of day', async () => {
  const schedule = { at: '2027-03-02T09:00:00Z', localTime: true };
  const { baton, recipients } = await startTest('OPENS', { schedule });
  const counts = [];
  for (const ms of [21 * HOUR, HOUR, 23 * HOUR - 1, 1]) {
    await baton.runJobs(ms);
    counts.push(recipients().length);
  }
  expect(counts).toEqual([8, 8, 8, 20]);
});

test('a cancel during the test sends the rest nothing', async () => {
  const { baton, act, recipients, standing } = await startTest('OPENS');
  await act('cancel');
  await baton.runJobs(2 * HOUR);
  expect(recipients()).toHaveLength(8);
  expect((await standing()).occurrences[0].progress).toMatchObject({ skipped: 12 });
});

test('without a test, the variants are dealt out evenly', async () => {
  const { whoGot } = await startTest('OPENS', { test: null });
  expect([whoGot('A').length, whoGot('B').length]).toEqual([10, 10]);
});

test('a share is right to one person, and its variants are even', () => {
  const random = fc.double({ min: 0, max: 1, maxExcluded: true, noNaN: true });
  const size = fc.integer({ min: 0, max: 400 });
  const property = fc.property(size, fc.integer({ min: 1, max: 100 }), random, (n, percent, r) => {
    const ids = ['a', 'b', 'c'];
    const dealer = new Dealer(ids, percent, r);
    const dealt = Array.from({ length: n }, () => dealer.next()).filter(Boolean);
    const counts = ids.map((id) => dealt.filter((each) => each === id).length);

    const wanted = Math.max((n * percent) / 100, Math.min(n, ids.length));
    expect(Math.abs(dealt.length - wanted)).toBeLessThanOrEqual(1);
    expect(Math.max(...counts) - Math.min(...counts)).toBeLessThanOrEqual(1);
  });
  fc.assert(property, { seed: 1 });
});
