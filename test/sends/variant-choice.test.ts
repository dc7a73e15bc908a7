import { expect, test } from 'vitest';
import { ANA, BEN, DAY, mail, openShop, PUBLISH, plan } from './shop.ts';

const QUESTION = { code: 'BAD_USER_INPUT', field: 'variant' };

async function withStage(...slugs: string[]) {
  const shop = await openShop();
  const stages = [{ name: 'Stage', experiences: slugs.map((slug) => mail(slug)) }];
  await shop.baton.createCampaign({ name: 'News', audience: 'gold', stages });
  await shop.baton.track(plan(ANA, 'gold'));
  const inDays = (days: number) => new Date(shop.baton.clock.now() + days * DAY).toISOString();
  return { ...shop, inDays };
}

async function afterWeekOne() {
  const shop = await withStage('one', 'two', 'two-b');
  await shop.publish('one', { recipients: 'CURRENT' });
  await shop.baton.runJobs();
  await shop.baton.track(plan(BEN, 'gold'));
  return shop;
}

test.each([
  [false, ['one', 'two'], 2],
  [true, ['one'], 1],
])('after a mail has gone out, variant: %s', async (variant, subjects, reachable) => {
  const { baton, publish, subjectsTo } = await afterWeekOne();
  expect(await baton.refusal(PUBLISH, { id: 'two' })).toMatchObject(QUESTION);
  const { experience } = await baton.graphql(
    `{ experience(id: "two") { status variantPeers { slug } reach(variant: ${variant}) { reachable } } }`,
  );
  expect(experience).toEqual({
    status: 'DRAFT',
    variantPeers: [{ slug: 'one' }],
    reach: { reachable },
  });

  await publish('two', { variant });
  await baton.runJobs();
  expect([subjectsTo(ANA), subjectsTo(BEN)]).toEqual([subjects, ['two']]);
});

test('a mail that went out counts even when it is unpublished', async () => {
  const { baton, unpublish } = await afterWeekOne();
  await unpublish('one');
  expect(await baton.refusal(PUBLISH, { id: 'two' })).toMatchObject(QUESTION);
});

test('another start is asked about, and the same start is not', async () => {
  const { baton, publish, inDays, subjectsTo } = await withStage('a', 'b');
  await publish('a', { startDate: inDays(1) });
  for (const startDate of [undefined, inDays(8)]) {
    expect(await baton.refusal(PUBLISH, { id: 'b', startDate })).toMatchObject(QUESTION);
  }
  await publish('b', { startDate: inDays(1) });
  await baton.runJobs(DAY);
  expect(subjectsTo(ANA)).toHaveLength(1);
});

test("next week's mail can have a variant of its own, and the answer outlasts a new publish", async () => {
  const { baton, publish, unpublish, inDays, subjectsTo } = await afterWeekOne();
  await publish('two', { startDate: inDays(7), variant: false });
  await publish('two-b', { startDate: inDays(7) });
  await unpublish('two');
  await publish('two');
  await baton.rebuild();
  await baton.runJobs(7 * DAY);
  expect(subjectsTo(ANA)).toEqual(['one', expect.stringMatching(/^two/)]);
});

test('a variant that reached nobody can be published again by itself', async () => {
  const { baton, publish, unpublish, subjectsTo } = await afterWeekOne();
  await publish('two', { variant: true });
  await baton.runJobs();
  await unpublish('two');
  await publish('two', { variant: false });
  await baton.runJobs();
  expect([subjectsTo(ANA), subjectsTo(BEN)]).toEqual([['one', 'two'], ['two']]);
});

test('a published mail does not become a late variant by an edit', async () => {
  const { baton, publish, unpublish, subjectsTo } = await afterWeekOne();
  const wait = (minutes: number) =>
    `mutation { updateExperience(id: "two", input: { waitMinutes: ${minutes} }) { id } }`;
  await baton.graphql(wait(60));
  await publish('two');
  expect(await baton.refusal(wait(0))).toMatchObject({
    code: 'CONFLICT',
    message: expect.stringContaining('would become a variant of "one"'),
  });

  await unpublish('two');
  await baton.graphql(wait(0));
  expect(await baton.refusal(PUBLISH, { id: 'two' })).toMatchObject(QUESTION);
  await publish('two', { variant: false });
  await baton.runJobs();
  expect(subjectsTo(ANA)).toEqual(['one', 'two']);
});

test('REST asks too', async () => {
  const { baton } = await afterWeekOne();
  const publish = (more = {}) =>
    baton.fetch('/api/experience/two?update_state=true', {
      method: 'PATCH',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ state: { status: 'published', ...more } }),
    });
  expect(await (await publish()).text()).toContain('has already gone out');
  expect((await publish({ variant: false })).status).toBe(200);
});
