import { expect, test } from 'vitest';
import { decide } from '../../src/app/decisions/decide.ts';
import { startBaton } from '../support/baton.ts';
import { identityOf } from '../support/client.ts';
import {
  ADMIN,
  DAY,
  decisions,
  identify,
  launch,
  launchOffer,
  orphan,
  outcome,
  people,
  purchase,
  results,
  uid,
  updateSettings,
  web,
} from './support.ts';

const on = (slug: string) => web(slug, { pages: [{ value: `/${slug}` }] });

test('results, series and funnel follow people through the stages', async () => {
  const baton = await startBaton();
  await updateSettings(baton, { timeZone: 'America/New_York' });
  const stages = [{ slug: 'top', experiences: [web('hello')] }, { experiences: [web('buy')] }];
  await launch(baton, 'path', stages, { progression: 'FUNNEL' });
  await baton.track(...people(4).map((id) => identify(id)));

  const firsts = await Promise.all(people(3).map(async (who) => (await decisions(baton, who))[0]));
  // Still 2 March in New York.
  await baton.clock.moveTo('2027-03-03T04:00:00Z');
  for (const { id } of firsts.slice(0, 2)) await outcome(baton, id, 'CONVERT');
  const [second] = await decisions(baton, 'user-0');
  await outcome(baton, second.id, 'CONVERT', 40);

  const { campaign } = await baton.graphql(`{
    campaign(id: "path") {
      potentialReach
      resultsSeries { start impressions conversions }
      funnel { stage { potentialReach } reached converted continued revenue }
    }
  }`);
  expect(campaign).toEqual({
    potentialReach: 4,
    resultsSeries: [
      { start: '2027-03-01T05:00:00.000Z', impressions: 3, conversions: 2 },
      { start: '2027-03-02T05:00:00.000Z', impressions: 1, conversions: 1 },
    ],
    funnel: [
      { stage: { potentialReach: 2 }, reached: 3, converted: 2, continued: 1, revenue: 0 },
      { stage: { potentialReach: 1 }, reached: 1, converted: 1, continued: null, revenue: 40 },
    ],
  });
  expect(await results(baton, 'campaign', 'path')).toEqual({
    reached: 3,
    impressions: 4,
    conversions: 3,
    converted: 2,
    conversionRate: 2 / 3,
    revenue: 40,
  });
  expect(await results(baton, 'stage', 'top')).toMatchObject({ impressions: 3 });
  const since = '(from: "2027-03-02T00:00:00Z")';
  expect(await results(baton, 'campaign', 'path', since)).toMatchObject({ impressions: 1 });

  const refusalOf = (field) => baton.refusal(`{ campaign(id: "path") { ${field} { reached } } }`);
  expect(
    await refusalOf('results(from: "2027-03-02T00:00:00Z", to: "2027-03-01T00:00:00Z")'),
  ).toMatchObject({ code: 'BAD_USER_INPUT', field: 'to' });
  expect(
    await refusalOf('resultsSeries(from: "2020-01-01T00:00:00Z", interval: HOUR)'),
  ).toMatchObject({ code: 'LIMIT_EXCEEDED', field: 'interval' });
});

test('attribution shares one order among its touches, though it converts two campaigns', async () => {
  const baton = await startBaton();
  await baton.createAudience('buyers', 'FILTER purchaseCount > 0');
  const stageOf = (...slugs) => [{ conversionAudience: 'buyers', experiences: slugs.map(on) }];
  await launch(baton, 'one', stageOf('stale', 'early', 'middle'));
  await launch(baton, 'two', stageOf('late'));
  await baton.track(identify('ana'));

  for (const [slug, days] of Object.entries({ stale: 20, early: 7, middle: 7, late: 0 })) {
    await baton.decide('ana', { url: `/${slug}` });
    await baton.clock.advance(days * DAY);
  }
  await baton.track(purchase('ana', 210));
  await baton.clock.advance();

  async function revenue(args) {
    const query = `{ attribution(${args}) { experience { slug } revenue } }`;
    const { attribution } = await baton.graphql(query);
    return Object.fromEntries(attribution.map((each) => [each.experience.slug, each.revenue]));
  }
  expect(await revenue('model: LAST_TOUCH')).toEqual({ late: 210 });
  expect(await revenue('model: LINEAR')).toEqual({ early: 70, middle: 70, late: 70 });
  expect(await revenue('model: TIME_DECAY')).toEqual({ early: 30, middle: 60, late: 120 });
  expect(await revenue('model: LINEAR, campaign: "one"')).toEqual({ early: 105, middle: 105 });
  expect(await revenue('to: "2027-03-20T00:00:00Z"')).toEqual({});
});

test('attributed revenue adds up exactly', async () => {
  const baton = await startBaton();
  await orphan(baton, 'offer');
  for (const value of [0.1, 0.2]) {
    const [{ id }] = await decisions(baton, uid(`visitor-${value}`));
    await outcome(baton, id, 'CONVERT', value);
  }
  expect(await baton.graphql('{ attribution { revenue } }')).toEqual({
    attribution: [{ revenue: 0.3 }],
  });
});

test('lift compares only those who would have been served, on entries alone', async () => {
  const baton = await startBaton();
  await launchOffer(baton, { holdoutPercent: 30 });
  await baton.track(...people(900).map((id) => identify(id)));
  const lift = async () => {
    const group = '{ people converted }';
    const fields = `verdict served ${group} holdout ${group} difference { value low high }`;
    return (await baton.graphql(`{ campaign(id: "sale") { lift { ${fields} } } }`)).campaign.lift;
  };

  // The last hundred never visit, and buy all the same.
  const visitors = people(800);
  const answers = await Promise.all(
    visitors.map((who) => decide(baton.app, ADMIN, { identity: identityOf(who), limit: 1 })),
  );
  const served = visitors.filter((_, index) => answers[index].length > 0);
  const heldOut = visitors.filter((_, index) => answers[index].length === 0);
  expect(heldOut.length / 800).toBeGreaterThan(0.2);
  expect(heldOut.length / 800).toBeLessThan(0.4);
  expect(await lift()).toMatchObject({ verdict: 'TOO_EARLY', difference: null });

  const buyers = [...served.slice(0, 200), ...heldOut.slice(0, 10), ...people(900).slice(800)];
  await baton.track(...buyers.map((id) => purchase(id, 1)));
  await outcome(baton, answers.flat().at(-1).id, 'CONVERT');
  await baton.clock.advance();

  const found = await lift();
  expect(found).toMatchObject({
    verdict: 'BETTER',
    served: { people: served.length, converted: 200 },
    holdout: { people: heldOut.length, converted: 10 },
  });
  expect(found.difference.value).toBeCloseTo(200 / served.length - 10 / heldOut.length);
  expect(await results(baton, 'campaign', 'sale')).toMatchObject({
    reached: served.length,
    conversions: 201,
    revenue: 200,
  });
});
