import { expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { person } from './support.ts';

const PREVIEW = `query ($ids: [ID!]!, $policy: DependentsPolicy! = DELETE) {
  losses: previewAudienceDeletion(ids: $ids, dependents: $policy) { kind id name effect }
}`;
const DELETE = `mutation ($ids: [ID!]!, $expected: [ExpectedLoss!]) {
  deleteAudiences(ids: $ids, dependents: DELETE, expected: $expected)
}`;
const RESTORE = 'mutation ($ids: [ID!]!) { restored: restoreAudiences(ids: $ids) { slug size } }';

const web = (name: string) => ({ name, vehicle: { provider: 'web' } });
const inWords = (losses) => losses.map(({ effect, kind, name }) => `${effect} ${kind} ${name}`);
const agreed = (losses) => losses.map(({ id, effect }) => ({ id, effect }));

async function shop() {
  const baton = await startBaton();
  await baton.track(person('ana', { n: 1 }), person('ben', { n: 2 }));
  await baton.createAudience('inner', 'FILTER n >= 2');
  await baton.createAudience('outer', 'FILTER INCLUDE inner');
  const stages = [{ name: 'Hello', experiences: [web('Banner'), web('Draft')] }];
  const campaign = await baton.createCampaign({ name: 'Spring', audience: 'outer', stages });
  await baton.graphql('mutation { publishExperience(id: "banner") { id } }');
  const { audience: outer } = await baton.graphql('{ audience(id: "outer") { id } }');
  return { baton, campaign, outer };
}

test('the preview names all that would go, however far away, and deletes nothing', async () => {
  const { baton } = await shop();
  await baton.createAudience('free', 'FILTER n >= 1');
  await baton.createAudience('watchers', 'FILTER INCLUDE hello_target');
  await baton.createExperience({ ...web('Popup'), audience: 'watchers' });
  const { createConnection: hook } = await baton.graphql(`mutation {
    createConnection(input: {
      provider: "webhook"
      name: "Hook"
      settings: { url: "https://hook.example/", secret: "a-secret-of-some-length" }
    }) { id }
  }`);
  await baton.graphql(
    `mutation ($connection: ID!) {
      createExport(input: { audience: "outer", connection: $connection }) { id }
    }`,
    { connection: hook.id },
  );

  expect(inWords((await baton.graphql(PREVIEW, { ids: ['inner'] })).losses)).toEqual([
    'DELETED audience inner',
    'DELETED audience outer',
    'DELETED audience watchers',
    'DELETED campaign Spring',
    'DELETED stage Hello',
    'DELETED experience Popup',
    'DELETED export outer to Hook',
    'UNPUBLISHED experience Banner',
    'DETACHED experience Draft',
  ]);
  const skipping = await baton.graphql(PREVIEW, { ids: ['inner', 'free'], policy: 'SKIP' });
  expect(inWords(skipping.losses)).toEqual(['DELETED audience free']);
  expect(await baton.size('outer')).toBe(1);
});

test.each([
  ['createCampaign(input: { name: "Late", audience: "outer" })', 'campaign "Late"'],
  ['updateExperience(id: "draft", input: { audience: "inner" })', 'experience "Draft"'],
  ['publishExperience(id: "draft")', 'experience "Draft"'],
])('nothing goes if %s comes after the preview', async (change, named) => {
  const { baton } = await shop();
  const ids = ['inner'];
  const expected = agreed((await baton.graphql(PREVIEW, { ids })).losses);
  await baton.graphql(`mutation { ${change} { id } }`);

  expect(await baton.refusal(DELETE, { ids, expected })).toMatchObject({
    code: 'CONFLICT',
    message: expect.stringContaining(named),
  });
  expect(await baton.size('outer')).toBe(1);

  const { losses } = await baton.graphql(PREVIEW, { ids });
  const { deleteAudiences } = await baton.graphql(DELETE, { ids, expected: agreed(losses) });
  expect(deleteAudiences).toHaveLength(2);
});

test('a restored audience brings back what it includes, and has the members of today', async () => {
  const { baton, campaign, outer } = await shop();
  await baton.graphql(DELETE, { ids: ['inner'] });
  await baton.track(person('cy', { n: 3 }));
  await baton.createAudience('inner', 'FILTER n = 1');
  const { audiences } = await baton.graphql('{ audiences(deleted: true) { nodes { name } } }');
  expect(audiences.nodes).toEqual([{ name: 'inner' }, { name: 'outer' }]);

  expect((await baton.graphql(RESTORE, { ids: [outer.id] })).restored).toEqual([
    { slug: 'outer', size: 2 },
    { slug: 'inner_2', size: 2 },
  ]);
  expect((await baton.graphql(RESTORE, { ids: [outer.id] })).restored).toEqual([]);

  await baton.graphql('mutation ($id: ID!) { restoreCampaign(id: $id) { id } }', campaign);
  await baton.graphql('mutation { publishExperience(id: "banner") { id } }');
  await baton.restart();
  expect(await baton.size('banner_target')).toBe(2);
});

test('an audience that includes a segment is restored after its campaign', async () => {
  const { baton, campaign } = await shop();
  await baton.createAudience('watchers', 'FILTER INCLUDE hello_target');
  const ids = (await baton.graphql(DELETE, { ids: ['outer'] })).deleteAudiences;

  expect((await baton.refusal(RESTORE, { ids })).message).toContain('"Hello (target)" went with');
  await baton.graphql('mutation ($id: ID!) { restoreCampaign(id: $id) { id } }', campaign);
  expect((await baton.graphql(RESTORE, { ids })).restored).toEqual([
    { slug: 'outer', size: 1 },
    { slug: 'watchers', size: 1 },
  ]);
});

test('an audience is not restored without the computed field that it uses', async () => {
  const baton = await startBaton();
  const makeField = `mutation {
    createComputedField(input: { name: "Seen", formula: { aggregate: COUNT } }) { id }
  }`;
  await baton.track({ event: 'view', email: 'ana@example.com' });
  await baton.graphql(makeField);
  await baton.createAudience('quiet', 'FILTER NOT seen > 0');
  const ids = (await baton.graphql(DELETE, { ids: ['quiet'] })).deleteAudiences;
  await baton.graphql('mutation { deleteComputedField(id: "seen") { id } }');

  expect((await baton.refusal(RESTORE, { ids })).message).toContain('computed field "Seen"');
  await baton.graphql(makeField);
  expect((await baton.graphql(RESTORE, { ids })).restored).toEqual([{ slug: 'quiet', size: 0 }]);
});

test('an audience is not reverted to a rule whose computed field is gone', async () => {
  const baton = await startBaton();
  await baton.graphql(`mutation {
    createComputedField(input: { name: "Seen", formula: { aggregate: COUNT } }) { id }
  }`);
  await baton.createAudience('quiet', 'FILTER NOT seen > 0');
  await baton.graphql(`mutation {
    updateAudience(id: "quiet", input: { rules: { filter: "FILTER eventCount = 0" } }) { id }
    deleteComputedField(id: "seen") { id }
  }`);

  const refusal = await baton.refusal(
    'mutation { revertAudience(id: "quiet", version: 1) { id } }',
  );
  expect(refusal.message).toContain('computed field "Seen"');
});
