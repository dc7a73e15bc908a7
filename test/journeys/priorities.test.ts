import { expect, onTestFinished, test } from 'vitest';
import { advancePerson } from '../../src/app/journeys/advance.ts';
import { reviewListed } from '../../src/app/triggers/review-list.ts';
import { runJob } from '../../src/jobs/run-job.ts';
import { ANA, BEN, DAY, MINUTE, mail, plan } from '../sends/shop.ts';
import { startSendGrid } from '../support/providers/sendgrid.ts';
import { journeyShop, on, owed, send } from './support.ts';

const CAP = { channelCaps: [{ channel: 'email', count: 1, hours: 24 }] };
const ENTRIES = '{ prioritization(id: "account_priority") { version entries { id weight } } }';

/** Becoming gold sets off the campaign's mail `offer`, and the journey's `hello`. */
async function openRivals(journey: object = {}, campaign: object = {}) {
  const shop = await journeyShop();
  const { baton } = shop;
  await shop.launchStage([mail('offer')], campaign);
  await shop.journey({ trigger: on('identify'), steps: [send('hello')], ...journey });
  await shop.settings(CAP);

  const weigh = (weights: Record<string, number>) =>
    baton.graphql(
      'mutation ($entries: [PriorityEntryInput!]!) { setPriority(entries: $entries) { id } }',
      { entries: Object.entries(weights).map(([id, weight]) => ({ id, weight })) },
    );
  const { id } = await shop.read('id');
  const weightOfJourney = async () =>
    (await baton.graphql(ENTRIES)).prioritization.entries.find((each) => each.id === id)?.weight;
  return { ...shop, weigh, weightOfJourney };
}

/** The journey's mail goes through a connection of its own, and has the higher weight. */
async function openTwoConnections(settings: object = {}) {
  const shop = await openRivals();
  const other = await startSendGrid();
  onTestFinished(() => other.close());
  await shop.baton.createConnection('sendgrid', { ...other.settings, ...settings }, 'other');
  const step = send('hello');
  const vehicle = { ...step.send.vehicle, connection: 'other' };
  await shop.republish({ steps: [{ ...step, send: { vehicle } }] });
  await shop.weigh({ trip: 1 });
  return { ...shop, other };
}

/** Queues and sends the campaign's mail before the journeys' reactor has had a turn. */
async function campaignFirst({ baton }) {
  await baton.app.models.membership.catchUp();
  await reviewListed(baton.app);
  const { jobs } = await baton.graphql('{ jobs(connection: "sendgrid", kind: "send") { id } }');
  await runJob(baton.app, jobs[0].id);
}

async function journeyFirst({ baton }) {
  await advancePerson(baton.app, (await baton.profile(ANA)).id);
  const { jobs } = await baton.graphql('{ jobs(connection: "sendgrid", kind: "send") { id } }');
  await runJob(baton.app, jobs[0].id);
}

test("a journey's weight starts at 0, can be reverted, and comes back with a restore", async () => {
  const { baton, act, weigh, weightOfJourney } = await openRivals();
  expect(await weightOfJourney()).toBe(0);
  const { version } = (await baton.graphql(ENTRIES)).prioritization;
  await weigh({ trip: 3 });
  await baton.graphql(
    `mutation { revertPrioritization(id: "account_priority", version: ${version}) { id } }`,
  );
  expect(await weightOfJourney()).toBe(0);

  await weigh({ trip: 7 });
  const id = (await baton.graphql('{ journey(id: "trip") { id } }')).journey.id;
  await act('delete');
  expect(await weightOfJourney()).toBeUndefined();
  await act('restore', id);
  await act('publish');
  expect(await weightOfJourney()).toBe(7);

  const inStage =
    'mutation { setPriority(parent: "stage", entries: [{ id: "trip", weight: 1 }]) { id } }';
  expect((await baton.refusal(inStage)).message).toBe('"Trip" is not directly in "Stage".');
});

test("Lytics' routes order the campaigns, and neither list nor drop a journey", async () => {
  const { baton, weigh, weightOfJourney } = await openRivals();
  await weigh({ trip: 7 });
  const { campaign } = await baton.graphql('{ campaign(id: "campaign") { id } }');
  const body = JSON.stringify([{ id: campaign.id }]);

  for (const [method, path] of [
    ['POST', 'group/priority'],
    ['PATCH', 'prioritization/account_priority'],
  ]) {
    const { data } = await (await baton.fetch(`/api/experience/${path}`, { method, body })).json();
    expect(data.entries).toEqual([{ id: campaign.id, weight: 1 }]);
    expect(await weightOfJourney()).toBe(7);
  }
});

test.for([
  ['hello', { trip: 1 }, campaignFirst],
  ['hello', { trip: 1 }, journeyFirst],
  ['offer', { campaign: 1 }, campaignFirst],
  ['offer', { campaign: 1 }, journeyFirst],
  ['offer', { trip: 0 }, journeyFirst],
] as const)('%s gets the cap by %o, whichever is queued first', async ([first, weights, race]) => {
  const shop = await openRivals();
  await shop.weigh(weights);
  await shop.baton.track(plan(ANA, 'gold'));
  await race(shop);
  expect(shop.subjectsTo(ANA)).toEqual([first]);

  await shop.pass(MINUTE);
  expect(shop.subjectsTo(ANA)).toEqual([first]);
  await shop.pass(DAY);
  expect(shop.subjectsTo(ANA).sort()).toEqual(['hello', 'offer']);
});

test('journeys and a campaign take a cap in the order of their weights, before a lone mail', async () => {
  const shop = await openRivals();
  await shop.launch('lone');
  await shop.journey({ name: 'Best', trigger: on('identify'), steps: [send('best')] });
  await shop.settings({ channelCaps: [{ channel: 'email', count: 1, hours: 1 }] });
  await shop.weigh({ best: 9, campaign: 5, trip: -1 });
  await shop.happen(plan(ANA, 'gold'));
  for (let hour = 0; hour < 3; hour++) await shop.pass(61 * MINUTE);
  expect(shop.subjectsTo(ANA)).toEqual(['best', 'offer', 'hello', 'lone']);
});

test("a held-out campaign's place goes to the next by weight, and not to another campaign", async () => {
  const shop = await openRivals({}, { holdoutPercent: 100 });
  const stages = [{ name: 'Only', experiences: [mail('worst')] }];
  await shop.baton.createCampaign({ name: 'Low', audience: 'gold', stages });
  await shop.publish('worst');
  await shop.weigh({ campaign: 9, trip: 5, low: 1 });
  await shop.baton.track(plan(ANA, 'gold'));
  await campaignFirst(shop);
  expect(shop.subjectsTo(ANA)).toEqual(['hello']);
});

test('a transactional step neither takes the cap nor waits for it', async () => {
  const shop = await openRivals({ steps: [owed('receipt')] });
  await shop.weigh({ trip: 1 });
  await shop.happen(plan(ANA, 'gold'));
  expect(shop.subjectsTo(ANA).sort()).toEqual(['offer', 'receipt']);
});

test("with no cap, sending a campaign's mail does no work for journeys", async () => {
  const shop = await openRivals();
  await shop.settings({ channelCaps: [] });
  await shop.weigh({ trip: 1 });
  await shop.baton.track(plan(ANA, 'gold'));
  await campaignFirst(shop);
  expect([shop.subjectsTo(ANA), await shop.runsOf(ANA)]).toEqual([['offer'], []]);
});

test('a paused journey holds up no campaign, though its mail was queued', async () => {
  const shop = await openRivals();
  await shop.weigh({ trip: 1 });
  await shop.baton.track(plan(ANA, 'gold'));
  await advancePerson(shop.baton.app, (await shop.baton.profile(ANA)).id);
  await shop.act('pause');
  expect(shop.subjectsTo(ANA)).toEqual(['offer']);
  expect((await shop.runsOf(ANA))[0].steps[0].send.status).toBe('WAITING');
});

test('the weight counts across connections', async () => {
  const shop = await openTwoConnections();
  await shop.baton.track(plan(ANA, 'gold'));
  await campaignFirst(shop);
  expect([shop.other.mails.length, shop.subjectsTo(ANA)]).toEqual([1, []]);
});

test('a failing connection holds up no other', async () => {
  const shop = await openTwoConnections();
  shop.other.failWhen(() => true, { status: 503 });
  await shop.happen(plan(ANA, 'gold'));
  expect(shop.subjectsTo(ANA)).toEqual(['offer']);
});

test('a connection at its daily limit holds up no other, and is not sent past it', async () => {
  const shop = await openTwoConnections({ dailyLimit: 1 });
  await shop.happen(plan(BEN, 'free'));
  await shop.happen(plan(ANA, 'gold'));
  expect([shop.other.mails.length, shop.subjectsTo(ANA)]).toEqual([1, ['offer']]);
});
