import { expect, test } from 'vitest';
import { recordWidgetOutcome } from '../../src/app/personalization/widget-outcomes.ts';
import { ADMIN, decisions, launch, purchase, results, web } from '../decisions/support.ts';
import { startRefusingSmtp } from '../support/providers/refusing-smtp.ts';
import { ANA, BEN, DAY, HOUR, mail, openShop, plan } from './shop.ts';

const WARNINGS = 'warnings { code reachesNobody subject { kind name } remedy { action } }';
const HAS_VARIANTS = '{ stage(id: "stage") { hasVariants } }';
const VARIANTS = `{ stage(id: "stage") { variants { experience { slug } converted testId chanceOfBeingBest } } }`;

test('a publish warns of a welcome mail beside its form, and an editor applies the remedy', async () => {
  const { baton, subjectsTo } = await openShop();
  const form = web('join', { vehicle: { tactic: 'CAPTURE_LEADS', detail: { headline: 'Join' } } });
  await launch(baton, 'club', [{ slug: 'stage', experiences: [form] }]);
  await baton.createExperience(mail('welcome', { stage: 'stage' }));

  const published = await baton.graphql(
    `mutation { publishExperience(id: "welcome") { ${WARNINGS} } }`,
  );
  const warning = {
    code: 'SIGN_UPS_LEAVE',
    reachesNobody: false,
    subject: { kind: 'experience', name: 'welcome' },
    remedy: { action: 'Send it after the sign-up' },
  };
  const flagged = async () =>
    (await baton.graphql(`{ campaign(id: "club") { ${WARNINGS} } }`)).campaign;
  expect(published.publishExperience.warnings).toEqual([warning]);
  expect(await flagged()).toEqual({ warnings: [warning] });

  const mend = 'mutation { applyRemedy(subject: "welcome", code: SIGN_UPS_LEAVE) }';
  expect(await (await baton.as('VIEWER')).refusal(mend)).toMatchObject({ code: 'FORBIDDEN' });
  expect(await baton.graphql(mend)).toEqual({ applyRemedy: true });
  expect(await flagged()).toEqual({ warnings: [] });

  const identity = { key: '_uid', value: 'browser-1' };
  const [shown] = await decisions(baton, identity);
  await recordWidgetOutcome(baton.app, ADMIN, { decisionId: shown.id, outcome: 'submit' });
  await baton.track({ event: 'identify', _uid: identity.value, email: ANA });
  await baton.runJobs();
  expect(subjectsTo(ANA)).toEqual(['welcome']);
});

test('the remedy sends no welcome mail to those who were known before the form', async () => {
  const { baton, publish, unpublish, recipients } = await openShop();
  await baton.track(plan(ANA, 'gold'));
  await baton.createAudience('known', 'FILTER EXISTS email');
  const form = web('join', { vehicle: { tactic: 'CAPTURE_LEADS', detail: { headline: 'Join' } } });
  await launch(baton, 'club', [
    { slug: 'stage', conversionAudience: 'known', experiences: [form] },
  ]);
  await baton.createExperience(mail('welcome', { stage: 'stage' }));
  await publish('welcome', { recipients: 'FUTURE' });

  const mend = 'mutation { applyRemedy(subject: "welcome", code: SIGN_UPS_LEAVE) }';
  expect((await baton.refusal(mend)).message).toContain('Unpublish “welcome” first');

  await unpublish('welcome');
  await baton.graphql(mend);
  await publish('welcome', { recipients: 'FUTURE' });
  await baton.track(plan(BEN, 'gold'));
  await baton.runJobs();
  expect(recipients()).toEqual([BEN]);
});

test('a change of recipients alone is saved, and omitting them widens nothing', async () => {
  const { baton, launch, publish, recipients } = await openShop();
  await baton.track(plan(ANA, 'gold'));
  await launch('news', {}, { recipients: 'FUTURE' });

  await baton.graphql(
    'mutation { publishExperience(id: "news", endDate: "2030-01-01T00:00:00Z") { id } }',
  );
  await baton.runJobs();
  expect(recipients()).toEqual([]);

  await publish('news', { recipients: 'BOTH' });
  await baton.runJobs();
  expect(recipients()).toEqual([ANA]);
});

test('the goal converts the last step of a drip once, and steps are no rivals', async () => {
  const { baton, launchStage } = await openShop();
  await baton.createAudience('buyers', 'FILTER purchaseCount > 0');
  await baton.track(plan(ANA, 'gold', { userId: 'ana' }), plan(BEN, 'gold', { userId: 'ben' }));
  const drip = [mail('first'), mail('second', { after: 'first', waitMinutes: 24 * 60 })];
  await launchStage(drip, { goal: 'buyers' });
  await baton.runJobs();
  await baton.clock.advance(HOUR);
  await baton.track(purchase('ana', 10));
  await baton.runJobs(DAY);
  await baton.clock.advance(HOUR);
  await baton.track(purchase('ben', 30));
  await baton.clock.advance(HOUR);

  const expected = { reached: 2, converted: 2, conversions: 2, revenue: 40 };
  expect(await results(baton, 'campaign', 'campaign')).toMatchObject(expected);
  expect((await baton.graphql(VARIANTS)).stage.variants).toEqual(
    ['first', 'second'].map((slug) => ({
      experience: { slug },
      converted: 1,
      testId: null,
      chanceOfBeingBest: null,
    })),
  );
  expect((await baton.graphql(HAS_VARIANTS)).stage.hasVariants).toBe(false);
  await baton.rebuild();
  await baton.clock.advance(HOUR);
  expect(await results(baton, 'campaign', 'campaign')).toMatchObject(expected);
});

test('the goal counts once across stages, and gives a lift', async () => {
  const { baton, publish } = await openShop();
  await baton.createAudience('buyers', 'FILTER purchaseCount > 0');
  await baton.track(plan(ANA, 'gold', { userId: 'ana' }));
  const stages = [
    { name: 'One', experiences: [mail('first')] },
    { name: 'Two', experiences: [mail('second', { after: 'first', waitMinutes: 60 })] },
  ];
  await baton.createCampaign({ name: 'Drip', audience: 'gold', goal: 'buyers', stages });
  for (const id of ['first', 'second']) await publish(id);
  await baton.runJobs();
  await baton.runJobs(2 * HOUR);
  await baton.clock.advance(HOUR);
  await baton.track(purchase('ana', 10));
  await baton.clock.advance(HOUR);

  expect(await results(baton, 'campaign', 'drip')).toMatchObject({ conversions: 1, revenue: 10 });
  expect(await results(baton, 'stage', 'two')).toMatchObject({ conversions: 1 });
  const { campaign } = await baton.graphql(
    '{ campaign(id: "drip") { lift { verdict served { people converted } } } }',
  );
  expect(campaign.lift).toEqual({ verdict: 'NO_HOLDOUT', served: { people: 1, converted: 1 } });
});

test('variants are scored among themselves, and not against what follows them', async () => {
  const { baton, launchStage } = await openShop();
  const people = Array.from({ length: 40 }, (_, n) => plan(`user${n}@example.com`, 'gold'));
  await baton.track(...people);
  await launchStage([mail('a'), mail('b'), mail('later', { waitMinutes: 60 })]);
  await baton.runJobs();
  await baton.runJobs(2 * HOUR);

  const [a, b, later] = (await baton.graphql(VARIANTS)).stage.variants;
  expect(a.testId).toBe(b.testId);
  expect((await baton.graphql(HAS_VARIANTS)).stage.hasVariants).toBe(true);
  expect(a.chanceOfBeingBest + b.chanceOfBeingBest).toBeCloseTo(1);
  expect(later).toMatchObject({ testId: null, chanceOfBeingBest: null });
});

test('a mail server that is down shows on every mail that goes through it', async () => {
  const { baton, launch } = await openShop();
  const smtp = await startRefusingSmtp({});
  await baton.createConnection('smtp', smtp.settings);
  await smtp.close();
  const vehicle = { provider: 'smtp', detail: { subject: 'Hi', text: 'Hi' } };
  await launch('due', { vehicle });
  await launch('later', { vehicle, waitMinutes: 600 });
  await launch('elsewhere');
  await baton.track(plan(ANA, 'gold'));
  await baton.runJobs();

  const { experiences } = await baton.graphql('{ experiences { nodes { trouble { status } } } }');
  const statuses = experiences.nodes.map(({ trouble }) => trouble?.status);
  expect(statuses).toEqual(['FAILING', 'FAILING', undefined]);
});

test('a deletion is previewed, and refused if it would take more by then', async () => {
  const { baton, launchStage } = await openShop();
  await launchStage([mail('news')]);
  const { previewDeletion: losses } = await baton.graphql(
    '{ previewDeletion(kind: CAMPAIGN, id: "campaign") { id name effect } }',
  );
  expect(losses.map(({ name, effect }) => `${name} ${effect}`)).toEqual([
    'Campaign DELETED',
    'Stage DELETED',
    'news UNPUBLISHED',
  ]);

  await baton.createExperience(mail('late', { stage: 'stage' }));
  const refusal = await baton.refusal(
    'mutation ($expected: [ExpectedLoss!]) { deleteCampaign(id: "campaign", expected: $expected) { id } }',
    { expected: losses.map(({ id, effect }) => ({ id, effect })) },
  );
  expect(refusal).toMatchObject({ code: 'CONFLICT' });
});
