import { expect, test } from 'vitest';
import { HOUR_MS } from '../../src/domain/common/time.ts';
import { startBaton } from '../support/baton.ts';
import { history, renameAudience, updateExperience } from './support.ts';

const change = (field, before, after) => ({ field, before, after, secret: false });

test('an update says who changed which field, from what to what', async () => {
  const baton = await startBaton();
  await baton.createAudience('gold', 'FILTER plan = "gold"');
  const id = await baton.createAudience('big', 'FILTER totalSpent >= 100');
  await baton.clock.advance(HOUR_MS);

  const maria = await baton.as('EDITOR', 'maria');
  await maria.graphql(`mutation { updateAudience(id: "big", input: {
    rules: { filter: "FILTER INCLUDE gold" }, expiresAt: "2028-01-01T00:00:00Z"
  }) { id } }`);
  await baton.graphql('mutation { updateAudience(id: "gold", input: { slug: "later" }) { id } }');

  const [created, updated] = (await history(baton, { subject: id })).nodes;
  expect(created.changes).toContainEqual(change('name', null, 'big'));
  expect(updated).toMatchObject({
    type: 'AudienceUpdated',
    kind: 'audience',
    name: 'big',
    version: 2,
    actor: 'maria',
    at: '2027-03-01T13:00:00.000Z',
    data: { filter: 'FILTER INCLUDE gold', expiresAt: '2028-01-01T00:00:00.000Z' },
  });
  expect(updated.changes).toEqual(
    expect.arrayContaining([
      change('filter', 'FILTER totalSpent >= 100', 'FILTER INCLUDE gold'),
      change('expiresAt', null, '2028-01-01T00:00:00.000Z'),
    ]),
  );
  expect(updated.changes).toHaveLength(2);
});

test('a nested change is named by its path, and a publish shares one correlation id', async () => {
  const baton = await startBaton();
  const vehicle = { provider: 'web', detail: { headline: 'Hi', body: 'Same' } };
  const stages = [{ name: 'One', experiences: [{ name: 'Hello', vehicle }] }];
  await baton.createCampaign({ name: 'Spring', audience: 'all', stages });
  await updateExperience(baton, 'hello', {
    vehicle: { detail: { headline: 'Hey', body: 'Same' } },
  });
  await baton.publish('hello');

  const [updated, published] = (await history(baton, { types: ['ExperienceUpdated', 'Published'] }))
    .nodes;
  expect(updated.changes).toEqual([change('vehicle.detail.headline', 'Hi', 'Hey')]);
  expect(published.changes).toContainEqual(change('status', 'DRAFT', 'PUBLISHED'));

  const together = await history(baton, { correlationId: published.correlationId });
  expect(new Set(together.nodes.map(({ type }) => type))).toEqual(
    new Set(['Published', 'SegmentGenerated', 'PriorityChanged']),
  );
});

test('filters combine, and pages run both ways', async () => {
  const baton = await startBaton();
  const maria = await baton.as('EDITOR', 'maria');
  await baton.createAudience('a', 'FILTER EXISTS email');
  for (const [who, name] of [
    [maria, '13'],
    [baton, '14'],
    [maria, '15'],
    [maria, '16'],
  ]) {
    await baton.clock.advance(HOUR_MS);
    await renameAudience(who, 'a', name);
  }
  await baton.graphql(
    'mutation { updateSettings(input: { timeZone: "Europe/Oslo" }) { timeZone } }',
  );
  const names = async (args) => (await history(baton, args)).nodes.map(({ name }) => name);

  expect(await names({ actor: 'maria' })).toEqual(['13', '15', '16']);
  const window = { since: '2027-03-01T14:00:00Z', until: '2027-03-01T15:00:00Z' };
  expect(await names(window)).toEqual(['14', '15']);
  expect(await names({ ...window, actor: 'maria' })).toEqual(['15']);
  expect(await names({ subject: 'nothing' })).toEqual([]);
  expect((await history(baton, { kinds: ['settings'] })).nodes[0].changes).toEqual([
    change('timeZone', 'UTC', 'Europe/Oslo'),
  ]);

  for (const [newestFirst, rest] of [
    [false, ['15', '16']],
    [true, ['13', 'a']],
  ]) {
    const args = { kinds: ['audience'], first: 3, newestFirst };
    const { pageInfo, totalCount } = await history(baton, args);
    expect([pageInfo.hasNextPage, totalCount]).toEqual([true, 5]);
    expect(await names({ ...args, after: pageInfo.endCursor })).toEqual(rest);
  }
});

test.each([
  ['types: ["Publishd"]', 'types'],
  ['kinds: ["segment"]', 'kinds'],
  ['after: "soon"', 'after'],
  ['after: "999"', 'after'],
])('history(%s) is refused', async (args, field) => {
  const baton = await startBaton();
  const refusal = await baton.refusal(`{ history(${args}) { totalCount } }`);
  expect(refusal).toMatchObject({ code: 'BAD_USER_INPUT', field });
});

test('credentials, sealed or not, and key hashes never show', async () => {
  const baton = await startBaton();
  const input = { provider: 'sendgrid', name: 'Mail', settings: { apiKey: 'SG.first-secret' } };
  await baton.graphql(
    'mutation ($input: CreateConnectionInput!) { createConnection(input: $input) { id } }',
    { input },
  );
  await baton.graphql(`mutation {
    updateConnection(id: "mail", input: { settings: { apiKey: "SG.second-secret" } }) { id }
  }`);
  const viewer = await baton.as('VIEWER');

  const stored = (await baton.app.store.readStream('config')).flatMap(({ data }: any) =>
    [data.credentials, data.hash].filter(Boolean),
  );
  expect(stored).toHaveLength(5);

  const { nodes } = await history(viewer);
  for (const secret of [...stored, 'first-secret', 'second-secret', `"${viewer.key.slice(-4)}"`]) {
    expect(JSON.stringify(nodes)).not.toContain(secret);
  }
  expect(nodes.find(({ type }) => type === 'ConnectionUpdated').changes).toEqual([
    { field: 'credentials', before: null, after: null, secret: true },
  ]);

  const ingest = await baton.as('INGEST');
  expect((await ingest.refusal('{ history { totalCount } }')).code).toBe('FORBIDDEN');
});
