import { expect, test } from 'vitest';
import { shopOf } from '../broadcasts/support.ts';
import { CREATE, on, send } from '../journeys/support.ts';
import { erase } from '../profiles/support.ts';
import { ANA, BEN, DAY, HOUR, mail, plan } from '../sends/shop.ts';
import { order } from './support.ts';

const MARCH = { from: '2027-03-01T00:00:00Z', to: '2027-04-01T00:00:00Z' };
const REVENUE = `query ($input: RevenueInput!) {
  revenue(input: $input) { kind id name isDeleted orders people revenue }
}`;
const PEOPLE = 'query ($of: ReportNumberInput!) { reportPeople(of: $of) { nodes { fields } } }';

test('revenue by campaign, journey and broadcast is that of their results', async () => {
  const { baton, broadcast, launchStage, act } = await shopOf([ANA, BEN]);
  const earners = async (more = {}) =>
    (await baton.graphql(REVENUE, { input: { ...MARCH, ...more } })).revenue;
  const revenues = async (more = {}) =>
    Object.fromEntries((await earners(more)).map(({ name, revenue }) => [name, revenue]));
  async function buy(...orders: object[]) {
    await baton.runJobs();
    await baton.clock.advance(HOUR);
    await baton.track(...orders);
    await baton.clock.advance(DAY);
  }

  await launchStage([mail('offer')]);
  await buy(order(ANA, { total: 1 }), order(ANA, { total: 2 }));
  const news = await broadcast();
  await buy(order(ANA, { total: 4 }), order(BEN, { orderId: 'b', total: 24 }));
  const input = { name: 'Trip', trigger: on('login'), steps: [send('hello')] };
  await baton.graphql(CREATE, { input });
  await baton.graphql('mutation { publishJourney(id: "trip") { id } }');
  await baton.track({ event: 'login', email: BEN });
  await buy(order(BEN, { total: 32 }));
  await baton.track({ event: 'refund', email: BEN, transaction: { orderId: 'b', total: 16 } });

  expect(await earners()).toMatchObject([
    { kind: 'JOURNEY', revenue: 32, orders: 1, people: 1 },
    { kind: 'BROADCAST', revenue: 12, orders: 2, people: 2 },
    { kind: 'CAMPAIGN', revenue: 3, orders: 2, people: 1 },
  ]);
  for (const { kind, id, orders, revenue } of await earners()) {
    const query = `{ it: ${kind.toLowerCase()}(id: "${id}") { results { orders revenue } } }`;
    expect((await baton.graphql(query)).it.results).toEqual({ orders, revenue });
  }
  expect(await revenues({ to: '2027-03-01T12:30:00Z' })).toEqual({ Campaign: 3 });

  await baton.track(plan(ANA, 'silver'));
  expect(await revenues({ audience: 'gold' })).toEqual({ Trip: 32, News: 8 });
  const of = { revenue: { report: { ...MARCH, audience: 'gold' }, id: news.id } };
  const { reportPeople } = await baton.graphql(PEOPLE, { of });
  expect(reportPeople.nodes).toMatchObject([{ fields: { email: BEN } }]);

  await act('delete');
  await erase(baton, BEN);
  expect(await earners()).toMatchObject([{ isDeleted: true, revenue: 4 }, { revenue: 3 }]);
});
