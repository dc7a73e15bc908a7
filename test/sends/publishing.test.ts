import { describe, expect, test } from 'vitest';
import { ANA, BEN, mail, openShop, PUBLISH, plan } from './shop.ts';

const members = (count: number, name: string) =>
  Array.from({ length: count }, (_, n) => plan(`${name}${n}@example.com`, name));

describe('confirmation', () => {
  const OVER = { code: 'LIMIT_EXCEEDED', limit: 'unconfirmedSends', field: 'confirm' };

  async function openSmallShop() {
    const shop = await openShop({ env: { BATON_LIMIT_UNCONFIRMED_SENDS: '3' } });
    await shop.baton.track(...members(2, 'gold'), ...members(4, 'silver'));
    await shop.baton.createAudience('silver', 'FILTER plan = "silver"');
    return shop;
  }

  test('a publish that would set off over 1,000 sends is refused with the count', async () => {
    const { baton, publish } = await openShop();
    const anonymous = { event: 'view', _uid: 'c', profile: { plan: 'gold' } };
    await baton.track(anonymous, ...members(1_000, 'gold'));
    const startDate = '2027-04-01T00:00:00Z';
    for (const slug of ['a', 'b', 'c'])
      await baton.createExperience(mail(slug, { audience: 'gold' }));
    await publish('a', { startDate });

    await baton.track(plan(ANA, 'gold'));
    expect(await baton.refusal(PUBLISH, { id: 'b', startDate })).toMatchObject({
      ...OVER,
      count: 1_001,
      message: expect.stringContaining('1001 sends'),
    });
    await publish('b', { startDate, confirm: true });
    await publish('c', { startDate, recipients: 'FUTURE' });
    await baton.graphql('mutation { updateExperience(id: "b", input: { name: "B" }) { id } }');
  });

  test.each([
    'updateAudience(id: "inner", input: { rules: { filter: "FILTER EXISTS plan" } }, CONFIRM)',
    'revertAudience(id: "inner", version: 1, CONFIRM)',
    'updateCampaign(id: "own", input: { audience: "all" }, CONFIRM)',
    'moveExperience(id: "news", stage: "elsewhere", CONFIRM)',
  ])('%s needs it too', async (call) => {
    const { baton, launchStage, recipients } = await openSmallShop();
    await baton.createAudience('inner', 'FILTER EXISTS plan');
    await baton.graphql(`mutation {
      updateAudience(id: "inner", input: { rules: { filter: "FILTER plan = \\"gold\\"" } }) { id }
    }`);
    await baton.createAudience('outer', { ruleSets: [{ rules: [{ audience: 'inner' }] }] });
    const stages = [{ name: 'Elsewhere', slug: 'elsewhere' }];
    await baton.createCampaign({ name: 'Other', audience: 'silver', stages });
    await launchStage([mail('news')], { slug: 'own', audience: 'outer' });
    await baton.runJobs();

    const change = (confirm: boolean) =>
      `mutation { ${call.replace('CONFIRM', `confirm: ${confirm}`)} { id } }`;
    expect(await baton.refusal(change(false))).toMatchObject({ ...OVER, count: 4 });
    await baton.runJobs();
    expect(recipients()).toHaveLength(2);

    await baton.graphql(change(true));
    await baton.runJobs();
    expect(recipients()).toHaveLength(6);
  });

  test.each([
    ['detachExperience(id: "banner"', 'NOT INCLUDE'],
    ['deleteCampaign(id: "CAMPAIGN"', 'NOT INCLUDE'],
    ['restoreCampaign(id: "CAMPAIGN"', 'INCLUDE'],
  ])('%s) needs it where a mail follows the target that it changes', async (call, include) => {
    const { baton, launchStage, recipients } = await openSmallShop();
    const experiences = [{ name: 'Banner', vehicle: { provider: 'web' } }];
    const stages = [{ name: 'Web', experiences }];
    const { id } = await baton.createCampaign({ name: 'Site', audience: 'all', stages });
    await baton.graphql(PUBLISH, { id: 'banner' });
    if (include === 'INCLUDE')
      await baton.graphql('mutation { deleteCampaign(id: "site") { id } }');
    await baton.createAudience('followers', `FILTER ${include} banner_target`);
    await launchStage([mail('news')], { slug: 'own', audience: 'followers' });

    const change = (confirm: boolean) =>
      `mutation { ${call.replace('CAMPAIGN', id)}, confirm: ${confirm}) { id } }`;
    expect(await baton.refusal(change(false))).toMatchObject({ ...OVER, count: 6 });
    await baton.graphql(change(true));
    await baton.runJobs();
    expect(recipients()).toHaveLength(6);
  });

  test("one mutation's confirmation does not cover the next", async () => {
    const { baton } = await openSmallShop();
    for (const slug of ['a', 'b']) await baton.createExperience(mail(slug, { audience: 'silver' }));
    const { errors } = await baton.request(`mutation {
      a: publishExperience(id: "a", confirm: true) { id }
      b: publishExperience(id: "b") { id }
    }`);
    expect(errors).toMatchObject([{ path: ['b'], extensions: OVER }]);
  });
});

test('the reach of a draft says who would get it, and why the others would not', async () => {
  const { baton, launchStage } = await openShop();
  await baton.track(plan(BEN, 'gold'));
  await launchStage([mail('a')], {}, { recipients: 'CURRENT' });
  await baton.runJobs();
  await baton.track(
    ...members(3, 'gold'),
    ...members(2, 'silver'),
    { event: 'view', _uid: 'c', profile: { plan: 'gold' } },
    { event: 'identify', email: ANA, profile: { plan: 'gold', consent: { email: false } } },
  );
  await baton.createExperience(mail('b', { stage: 'stage' }));

  const { experience } = await baton.graphql(`{
    experience(id: "b") { status reach { inTarget reachable alreadySent noConsent noAddress heldOut } }
  }`);
  expect(experience).toEqual({
    status: 'DRAFT',
    reach: { inTarget: 6, reachable: 3, alreadySent: 1, noConsent: 1, noAddress: 1, heldOut: 0 },
  });
});

describe("a vehicle's detail", () => {
  const from = 'shop@example.com';

  test.each([
    ['sendgrid', { text: 'Hi', from }, 'vehicle.detail.subject'],
    ['sendgrid', { subject: 'Hi', from }, 'vehicle.detail.html'],
    ['sendgrid', { subject: 'Hi', html: '{% if %', from }, 'vehicle.detail.html'],
    ['sendgrid', { subject: 'Hi', text: 'Hi', from: `Shop <${from}>` }, 'vehicle.detail.from'],
    ['sendgrid', { subject: 'Hi', text: 'Hi', from, replyTo: 'nobody' }, 'vehicle.detail.replyTo'],
    ['web', { headline: '{{ firstName | nope }}' }, 'vehicle.detail.headline'],
  ])('of %s, %j, may be drafted but not published', async (provider, detail, field) => {
    const { baton } = await openShop();
    const vehicle = { provider, detail };
    const id = await baton.createExperience({ name: 'Draft', audience: 'gold', vehicle });
    expect(await baton.refusal(PUBLISH, { id })).toMatchObject({ code: 'BAD_USER_INPUT', field });
  });

  test('needs a sender, and stays usable while it is published', async () => {
    const { baton, launch } = await openShop();
    await baton.createConnection('smtp', { host: '127.0.0.1' });
    const vehicle = { provider: 'smtp', detail: { subject: 'Hi', text: 'Hi' } };
    const id = await baton.createExperience({ name: 'Draft', audience: 'gold', vehicle });
    expect(await baton.refusal(PUBLISH, { id })).toMatchObject({ field: 'vehicle.detail.from' });

    await launch('news');
    const edit = `mutation {
      updateExperience(id: "news", input: { vehicle: { detailOverride: { subject: "" } } }) { id }
    }`;
    expect(await baton.refusal(edit)).toMatchObject({ field: 'vehicle.detail.subject' });
  });
});

describe('a preview and a test', () => {
  const identity = `identity: { key: "email", value: "${ANA}" }`;
  const testTo = (to: string) =>
    `mutation { sendTestMessage(experience: "draft", ${identity}, to: "${to}") { ok reply } }`;

  async function openWithDraft() {
    const shop = await openShop();
    const detail = { subject: 'Hi {{ firstName }}', html: '<p>{{ firstName }}</p>', from: BEN };
    await shop.baton.createExperience(mail('draft', { vehicle: { provider: 'sendgrid', detail } }));
    await shop.baton.track({ event: 'identify', email: ANA, profile: { firstName: '<Ana>' } });
    return shop;
  }

  test("a preview has the person's fields, escaped, and the unsubscribe link", async () => {
    const { baton } = await openWithDraft();
    const { previewMessage, blank } = await baton.graphql(`{
      previewMessage(experience: "draft", ${identity}) { subject content }
      blank: previewMessage(experience: "draft") { subject }
    }`);
    expect([previewMessage.subject, blank.subject]).toEqual(['Hi <Ana>', 'Hi']);
    expect(previewMessage.content.html).toMatch(/^<p>&lt;Ana&gt;<\/p>.*\/links\/unsubscribe\//);
  });

  test('a test goes to the given address alone, and touches nothing of the person', async () => {
    const { baton, sendgrid, recipients, sendsOf } = await openWithDraft();
    expect((await baton.graphql(testTo('me@example.com'))).sendTestMessage.ok).toBe(true);
    expect(recipients()).toEqual(['me@example.com']);
    expect(sendgrid.mails[0].subject).toBe('[Test] Hi <Ana>');

    const link = sendgrid.mails[0].headers['List-Unsubscribe'].slice(1, -1);
    expect((await fetch(link, { method: 'POST' })).status).toBe(410);
    expect((await baton.profile(ANA)).fields).not.toHaveProperty(['consent.email']);
    expect(await sendsOf(ANA)).toEqual([]);
  });

  test('a test is refused for a viewer, a list of addresses, and one who opted out', async () => {
    const { baton, sendgrid } = await openWithDraft();
    await baton.track({ event: 'identify', email: BEN, profile: { consent: { email: false } } });
    const viewer = await baton.as('VIEWER');

    expect(await viewer.refusal(testTo(ANA))).toMatchObject({ code: 'FORBIDDEN' });
    expect(await baton.refusal(testTo(`${ANA}, ${BEN}`))).toMatchObject({ field: 'to' });
    expect((await baton.refusal(testTo(BEN))).message).toContain('opted out');
    expect(sendgrid.calls).toEqual([]);
  });
});
