import { expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import {
  DAY,
  decisions,
  eventsOfType,
  HOUR,
  identify,
  launch,
  launchOffer,
  outcome,
  people,
  purchase,
  results,
  uid,
  web,
} from './support.ts';

async function offeredTo(...users: string[]) {
  const baton = await startBaton();
  await launchOffer(baton);
  await baton.track(...users.map((id) => identify(id)));
  for (const user of users) await baton.decide(user);
  return baton;
}

const offerResults = (baton) => results(baton, 'experience', 'offer');

test('an entry converts the latest delivery once, with its order, also through rebuilds', async () => {
  const baton = await offeredTo('ana', 'ben');
  const [latest] = await decisions(baton, 'ana');
  const line = (value) => ({
    event: 'purchase',
    userId: 'ana',
    transaction: { orderId: '1' },
    item: { sku: `sku-${value}`, value },
  });
  await baton.track(line(0.1), line(0.2), purchase('ana', 50));
  await baton.clock.advance();

  const expected = {
    reached: 2,
    impressions: 3,
    conversions: 1,
    conversionRate: 0.5,
    revenue: 0.3,
  };
  expect(await offerResults(baton)).toMatchObject(expected);
  await baton.rebuild();
  await baton.clock.advance(HOUR);
  expect(await offerResults(baton)).toMatchObject(expected);
  const logged = await eventsOfType(baton, 'ConversionObserved');
  expect(logged.map(({ data }) => data.decisionId)).toEqual([latest.id]);
});

test('an entry that no node acted on is found after a restart, however late', async () => {
  const baton = await offeredTo('ana');
  await baton.track(purchase('ana', 10));
  await baton.restart();
  await baton.clock.advance(40 * DAY);
  expect(await offerResults(baton)).toMatchObject({ conversions: 1, revenue: 10 });
});

test('only an event dated within 30 days after the delivery converts it', async () => {
  const baton = await offeredTo('before', 'last_moment', 'too_late');
  const delivered = baton.clock.now();
  await baton.clock.advance(31 * DAY);
  await baton.track(
    purchase('before', 1, { timestamp: delivered - 1 }),
    purchase('before', 2, { timestamp: delivered + 1 }),
    purchase('last_moment', 4, { timestamp: delivered + 30 * DAY }),
    purchase('too_late', 8, { timestamp: delivered + 30 * DAY + 1 }),
  );
  await baton.clock.advance();
  expect(await offerResults(baton)).toMatchObject({ conversions: 1, revenue: 4 });
});

test('an outcome and an entry of one person are one conversion', async () => {
  const baton = await offeredTo('ben');
  await baton.track(identify('ana'));
  const [first] = await decisions(baton, 'ana');
  await baton.decide('ana');
  await outcome(baton, first.id, 'CONVERT');
  await baton.track(purchase('ana', 30));
  await baton.clock.advance();
  expect(await offerResults(baton)).toMatchObject({ conversions: 1, revenue: 30 });
});

test('leaving an address converts a visitor, but signing in as a known person does not', async () => {
  const baton = await startBaton();
  await launch(baton, 'leads', [
    { conversionAudience: 'ly_known_email', experiences: [web('offer')] },
  ]);
  await baton.track({ event: 'identify', email: 'old@example.com' });
  await baton.decide(uid('new'));
  await baton.decide(uid('old'));
  await baton.clock.advance(HOUR);
  await baton.track(
    { event: 'identify', _uid: 'new', email: 'new@example.com' },
    { event: 'identify', _uid: 'old', email: 'old@example.com' },
  );
  await baton.clock.advance();
  expect(await offerResults(baton)).toMatchObject({ reached: 2, conversions: 1 });
});

test('merges, splits and erasures leave results equal to a rebuild', async () => {
  const baton = await offeredTo('ana', 'ben');
  await baton.decide(uid('laptop'));
  await baton.clock.advance(HOUR);
  await baton.track(purchase('ben', 7), { event: 'login', userId: 'ana', _uid: 'laptop' });
  await baton.clock.advance();

  async function expectLiveAndRebuilt(expected) {
    const state = async () => ({
      results: await offerResults(baton),
      metrics: await baton.graphql('{ candidates { metrics { impressions conversions } } }'),
      tally: baton.app.models.decisions.tallies.of([...baton.app.catalog.experiences.keys()][0]),
    });
    const live = await state();
    expect(live.results).toMatchObject(expected);
    expect(live.tally).toEqual({ trials: expected.impressions, wins: expected.conversions });
    await baton.rebuild();
    await baton.clock.advance();
    expect(await state()).toEqual(live);
  }

  await expectLiveAndRebuilt({ reached: 2, impressions: 3, conversions: 1, revenue: 7 });
  await baton.graphql(
    'mutation { splitProfile(identity: { key: "_uid", value: "laptop" }) { id } }',
  );
  await expectLiveAndRebuilt({ reached: 3, impressions: 3, conversions: 1 });
  await baton.graphql(
    'mutation { eraseProfile(identity: { key: "userId", value: "ben" }) { id } }',
  );
  await expectLiveAndRebuilt({ reached: 2, impressions: 2, conversions: 0, revenue: 0 });
});

test('a merge finds the purchase that another device made after the delivery', async () => {
  const baton = await offeredTo();
  await baton.track(identify('ana'));
  await baton.decide(uid('laptop'));
  await baton.track(purchase('ana', 9));
  await baton.clock.advance(HOUR);
  await baton.track({ event: 'login', userId: 'ana', _uid: 'laptop' });
  await baton.clock.advance();
  expect(await offerResults(baton)).toMatchObject({ conversions: 1, revenue: 9 });
});

test('the six-hour metrics slide exactly', async () => {
  const baton = await offeredTo(...people(2));
  await baton.clock.advance(HOUR);
  await baton.decide('user-1');
  await baton.track(purchase('user-0', 1));

  async function metricsAfter(ms) {
    await baton.clock.advance(ms);
    const query = '{ candidates { metrics { impressions conversions conversionRate } } }';
    return Object.values((await baton.graphql(query)).candidates[0].metrics);
  }
  expect(await metricsAfter(5 * HOUR - 1)).toEqual([3, 1, 1 / 3]);
  expect(await metricsAfter(1)).toEqual([1, 1, 1]);
  expect(await metricsAfter(HOUR - 1)).toEqual([1, 1, 1]);
  expect(await metricsAfter(1)).toEqual([0, 0, 0]);
});
