// What the rest of the API says of journeys: history, timelines and decisions.
import { expect, onTestFinished, test } from 'vitest';
import { openNewsletter } from '../results/support.ts';
import { ANA, BEN, DAY, HOUR, plan } from '../sends/shop.ts';
import { identityOf } from '../support/client.ts';
import { startWebhook } from '../support/providers/webhook.ts';
import { CREATE, journeyShop, on, order, owed, send, UPDATE, wait, waitFor } from './support.ts';

const register = (email: string) => ({ event: 'register', email });

test('history tells which steps were added, removed, changed and moved, and no more', async () => {
  const { baton, journey, republish } = await journeyShop();
  const fork = (then) => waitFor('fork', { event: 'login' }, HOUR, then);
  await journey({ steps: [send('hello'), wait('rest', HOUR), fork([send('a'), send('b')])] });
  await republish({
    steps: [wait('first', DAY), send('hello', 'Hi'), fork([send('a'), send('b')])],
  });
  await baton.graphql(UPDATE, {
    input: { steps: [wait('first', DAY), send('hello', 'Hi'), fork([send('a')]), send('b')] },
  });

  const { history } = await baton.graphql(
    '{ history(kinds: ["journey"]) { nodes { changes { field step before after } } } }',
  );
  const [edited, published, moved] = history.nodes.slice(2).map(({ changes }) => changes);
  expect(edited).toMatchObject([
    { field: 'steps.first', before: null, after: { kind: 'wait', seconds: 86_400 } },
    { field: 'steps.hello.vehicle.detail.subject', step: 'hello', before: 'hello', after: 'Hi' },
    { field: 'steps.rest', before: { kind: 'wait' }, after: null },
  ]);
  expect(published).toEqual([{ field: 'publishedVersion', step: null, before: 1, after: 2 }]);
  expect(moved).toMatchObject([
    { field: 'steps.b.place', before: 'after "a"', after: 'after "fork"' },
  ]);
});

test("a journey's message cannot be undone, edited or published on its own", async () => {
  const { baton, act, journey, republish, read } = await journeyShop();
  await journey({ steps: [send('hello')] });
  await republish({ steps: [send('hello', 'Hi')] });
  const [{ experience }] = (await read('messages { experience { id } }')).messages;
  for (const call of [
    'publishExperience(',
    'deleteExperience(',
    'updateExperience(input: { name: "x" }, ',
  ]) {
    const refusal = await baton.refusal(`mutation { ${call}id: "${experience.id}") { id } }`);
    expect(refusal.message).toMatch(/journey/);
  }

  await act('delete');
  const { history } = await baton.graphql('{ history(kinds: ["experience"]) { nodes { undo } } }');
  expect(history.nodes).toEqual([{ undo: null }, { undo: null }, { undo: null }]);
});

test("a timeline names an entry's run or decline, and can leave the steps out", async () => {
  const { baton, journey, happen } = await journeyShop();
  await journey({ reentry: 'AFTER_EXIT', steps: [wait('rest', HOUR)] });
  await happen(register(ANA));
  await happen(register(ANA));
  await baton.runJobs(HOUR);

  const entries = async (runSteps: boolean) => {
    const { profile } = await baton.graphql(
      `query ($who: IdentityInput!) { profile(identity: $who) {
        timeline(kind: DELIVERY, runSteps: ${runSteps}) {
          nodes { type run { ending } declinedRun { code journey { slug } } }
        }
      } }`,
      { who: identityOf(ANA) },
    );
    return profile.timeline.nodes;
  };
  expect(await entries(true)).toHaveLength(5);
  expect(await entries(false)).toMatchObject([
    { type: 'RunEnded', run: { ending: 'FINISHED' } },
    { type: 'RunDeclined', declinedRun: { code: 'OPEN_RUN', journey: { slug: 'trip' } } },
    { type: 'RunStarted', run: { ending: 'FINISHED' } },
  ]);
});

test("a journey's delivery can be looked up, and is credited with its conversion", async () => {
  const { baton, journey, happen, runsOf, launchStage } = await journeyShop();
  await baton.createAudience('buyers', 'FILTER totalSpent > 0');
  await journey({ goal: 'buyers', steps: [send('hello'), wait('rest', DAY)] });
  await launchStage([
    {
      slug: 'banner',
      name: 'Banner',
      vehicle: { provider: 'web', detail: { headline: 'Hi' } },
    } as any,
  ]);
  await happen(register(ANA), plan(ANA, 'gold'));
  await baton.runJobs(HOUR);
  await happen(order(ANA, 'A-1', { transaction: { orderId: 'A-1', total: 40 } }));

  const [{ steps }] = await runsOf(ANA);
  const answer = await baton.graphql(
    `query ($id: ID!, $who: IdentityInput!) {
      decision(id: $id) { reasons revenue withheld experience { stage { id } journey { slug } } }
      attribution(model: LAST_TOUCH) { experience { journey { slug } } conversions }
      ofCampaign: attribution(model: LAST_TOUCH, campaign: "campaign") { conversions }
      explain(input: { identity: $who }) { code experience { slug } }
    }`,
    { id: steps[0].send.id, who: identityOf(ANA) },
  );
  expect(answer).toMatchObject({
    decision: {
      reasons: ['A run of "Trip", version 1, came to this step.'],
      revenue: 40,
      experience: { stage: null, journey: { slug: 'trip' } },
    },
    attribution: [{ experience: { journey: { slug: 'trip' } }, conversions: 1 }],
    ofCampaign: [],
    explain: [{ code: 'WON', experience: { slug: 'banner' } }],
  });
});

test("a journey's open rate leaves out the messages that are not tracked", async () => {
  const { baton, journey, happen, read } = await journeyShop();
  await journey({ steps: [owed('receipt'), send('news')] });
  await happen(register(ANA), register('ben@example.com'));
  const { sends } = await read('sends { nodes { id subject } }');
  const { id } = sends.nodes.find(({ subject }) => subject === 'news');
  await baton.graphql(`mutation { recordOutcome(decisionId: "${id}", outcome: OPEN) }`);

  expect(await read('results { delivered opens openRate } messages { tracked }')).toEqual({
    results: { delivered: 4, opens: 1, openRate: 0.5 },
    messages: [
      { tracked: ['bounce', 'complaint'] },
      { tracked: ['open', 'click', 'unsubscribe', 'bounce', 'complaint'] },
    ],
  });
});

test("a journey's bounce and complaint rates are of its mails alone", async () => {
  const { baton, report, figures } = await openNewsletter([ANA, BEN]);
  const hook = await startWebhook({ now: () => baton.clock.now() });
  onTestFinished(() => hook.close());
  await baton.createConnection('webhook', hook.settings);
  const steps = [{ id: 'tell', send: { vehicle: { provider: 'webhook' } } }, send('news')];
  await baton.graphql(CREATE, { input: { name: 'Trip', trigger: on('register'), steps } });
  const { publishJourney } = await baton.graphql(
    'mutation { publishJourney(id: "trip") { messages { experience { slug } } } }',
  );
  await baton.track(register(ANA), register(BEN));
  await baton.runJobs();

  const { slug } = publishJourney.messages[1].experience;
  await report(ANA, slug, 'bounce');
  await report(BEN, slug, 'spamreport');
  expect(await figures('sent bounceRate complaintRate', 'trip', 'journey')).toEqual({
    sent: 4,
    bounceRate: 0.5,
    complaintRate: 1,
  });
});
