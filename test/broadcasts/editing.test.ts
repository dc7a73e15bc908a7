import { expect, test } from 'vitest';
import { history } from '../history/support.ts';
import { ANA, HOUR, mail } from '../sends/shop.ts';
import { CREATE, shopOf, UPDATE, variant } from './support.ts';

const START = 'mutation { startBroadcast(id: "news") { id } }';

test('its variants follow its edits, and its version stands for them too', async () => {
  const { baton, draft } = await shopOf([]);
  await draft();
  const names = async () =>
    (await baton.graphql('{ experiences { nodes { name origin status } } }')).experiences.nodes;

  await baton.graphql(UPDATE, { input: { name: 'Spring', variants: ['A', 'B'].map(variant) } });
  expect(await names()).toEqual(
    ['Spring (A)', 'Spring (B)'].map((name) => ({
      name,
      origin: 'BROADCAST',
      status: 'ON_DEMAND',
    })),
  );

  await baton.graphql(UPDATE, { input: { variants: ['A', 'C'].map(variant) }, version: 2 });
  const stale = { input: { variants: [variant('A')] }, version: 2 };
  expect(await baton.refusal(UPDATE, stale)).toMatchObject({ code: 'CONFLICT' });
  await baton.graphql(UPDATE, { ...stale, version: 3 });
  expect(await names()).toMatchObject([{ name: 'Spring' }]);
});

test('a variant that is changed as an experience outdates a review', async () => {
  const { baton, draft } = await shopOf([]);
  const { id } = (await draft()).experiences[0];
  const start = (version: number) =>
    `mutation { startBroadcast(id: "news", expectedVersion: ${version}) { id } }`;

  await baton.graphql(`mutation {
    updateExperience(id: "${id}", input: { vehicle: { detailOverride: { subject: "B" } } }) { id }
  }`);
  expect(await baton.refusal(start(1))).toMatchObject({ field: 'expectedVersion' });
  await baton.graphql(`mutation { revertExperience(id: "${id}", version: 1) { id } }`);
  expect(await baton.refusal(start(2))).toMatchObject({ field: 'expectedVersion' });
  await baton.graphql(start(3));
});

test('a draft may be incomplete, and is refused at its start with the place of the fault', async () => {
  const { baton, draft } = await shopOf([]);
  await draft({ variants: [variant('A'), variant('')] });
  expect(await baton.refusal(START)).toMatchObject({ field: 'variants.1.detail.subject' });

  const plain = mail('plain').vehicle;
  const test = { percent: 10, seconds: 60, by: 'OPENS' };
  await baton.graphql(UPDATE, { input: { variants: [plain], test } });
  expect((await baton.refusal(START)).message).toContain('two variants');
  await baton.graphql(UPDATE, { input: { variants: [plain, plain] } });
  expect((await baton.refusal(START)).message).toContain('HTML body');
});

test.each([
  [[], 'at least one variant'],
  [[{ provider: 'web' }], 'needs a provider that sends'],
  [[variant('A'), { provider: 'webpush' }], 'one channel'],
  [Array(9).fill(variant('A')), 'at most 8'],
])('the variants %j are refused', async (variants, cause) => {
  const { baton } = await shopOf([]);
  const input = { name: 'News', audience: 'gold', variants };
  expect((await baton.refusal(CREATE, { input })).message).toContain(cause);
});

test('a variant cannot be published, targeted, placed or deleted by itself', async () => {
  const { baton, draft } = await shopOf([]);
  await draft();
  await baton.createCampaign({ name: 'Other', audience: 'gold', stages: [{ name: 'Stage' }] });

  const causes = {
    'publishExperience(id: "news_a")': 'needs no publish',
    'unpublishExperience(id: "news_a")': 'pause or cancel',
    'updateExperience(id: "news_a", input: { audience: "all" })': 'no "audience"',
    'moveExperience(id: "news_a", stage: "stage")': 'in no stage',
    'deleteExperience(id: "news_a")': 'News',
  };
  for (const [call, cause] of Object.entries(causes)) {
    expect((await baton.refusal(`mutation { ${call} { id } }`)).message).toContain(cause);
  }
  expect((await baton.graphql('{ candidates { __typename } }')).candidates).toEqual([]);
  expect((await (await baton.fetch('/api/experience')).json()).data).toEqual([]);
});

test('what has gone out is duplicated and not changed, and holds on to nothing', async () => {
  const { baton, broadcast, act, recipients } = await shopOf([ANA]);
  await broadcast();
  const { message } = await baton.refusal(UPDATE, { input: { audience: 'all' } });
  expect(message).toContain('Duplicate it');

  const copy = await act('duplicate');
  expect(copy).toMatchObject({ slug: 'news_copy', status: 'DRAFT' });
  const deletion = 'mutation { deleteConnection(id: "sendgrid") { id } }';
  expect(await baton.refusal(deletion)).toMatchObject({ code: 'IN_USE' });

  await act('start', copy.id);
  await baton.runJobs();
  expect(recipients()).toEqual([ANA, ANA]);
  await baton.graphql(deletion);

  const types = (await history(baton)).nodes.map(({ type }) => type);
  expect(types).toEqual(expect.arrayContaining(['BroadcastStarted', 'BroadcastEnded']));
});

test('history gives its times as times', async () => {
  const { baton, broadcast, act } = await shopOf([ANA]);
  const at = '2027-03-01T13:00:00.000Z';
  await broadcast({ schedule: { at } });
  await baton.runJobs(HOUR);
  await act('followUp');

  const changes = (await history(baton)).nodes.flatMap((entry) => entry.changes);
  for (const field of ['schedule.at', 'unopenedOf.scheduledAt']) {
    expect(changes).toContainEqual(expect.objectContaining({ field, after: at }));
  }
});
