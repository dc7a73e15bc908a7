import { expect, test } from 'vitest';
import { HOUR_MS } from '../../src/domain/common/time.ts';
import { startBaton } from '../support/baton.ts';

const web = (name, detail?) => ({ name, vehicle: { provider: 'web', detail } });

async function withCampaign() {
  const baton = await startBaton();
  const campaign = await baton.createCampaign({
    name: 'Spring',
    audience: 'all',
    stages: [{ name: 'Greet', experiences: [web('Hello', { a: { b: 1 } }), web('Hi')] }],
  });
  return { baton, campaign };
}

async function candidates(baton) {
  const reply = await baton.graphql('{ candidates(channel: "web") { experience { slug } } }');
  return reply.candidates.map(({ experience }) => experience.slug);
}

test('a publish works before any event exists, and fills the decision segment later', async () => {
  const { baton } = await withCampaign();
  await baton.publish('hello');
  await baton.track({ event: 'view', userId: 'ana' }, { event: 'view', userId: 'ben' });

  expect(await baton.decide('ana')).toEqual(['hello']);
  const { experience } = await baton.graphql(`{
    experience(id: "hello") { targetSegment { size } decisionSegment { kind size } }
  }`);
  expect(experience).toEqual({
    targetSegment: { size: 2 },
    decisionSegment: { kind: 'DECISION', size: 1 },
  });
});

test('candidates show each change on the very next read', async () => {
  const { baton, campaign } = await withCampaign();
  const [stage] = campaign.stages;
  expect(await candidates(baton)).toEqual([]);

  await baton.publish('hello', 'hi');
  expect(await candidates(baton)).toEqual(['hello', 'hi']);

  await baton.graphql(
    'mutation ($parent: ID) { setPriority(parent: $parent, entries: [{ id: "hi", weight: 5 }]) { id } }',
    { parent: stage.id },
  );
  expect(await candidates(baton)).toEqual(['hi', 'hello']);

  await baton.graphql(`mutation {
    unpublishExperience(id: "hi") { id }
    updateExperience(id: "hello", input: { vehicle: { detailOverride: { a: { c: 2 } } } }) { id }
  }`);
  expect(await baton.graphql('{ candidates { ancestorIds attributes } }')).toEqual({
    candidates: [{ ancestorIds: [campaign.id, stage.id], attributes: { a: { b: 1, c: 2 } } }],
  });
});

test('candidatesChanged follows commands and dates', async () => {
  const { baton } = await withCampaign();
  const changes = await baton.subscribe(
    'subscription { candidatesChanged { experience { slug } } }',
  );
  const next = async () => (await changes.next()).data.candidatesChanged;

  await baton.graphql(
    'mutation { publishExperience(id: "hi", endDate: "2027-03-01T13:00:00Z") { id } }',
  );
  expect(await next()).toEqual([{ experience: { slug: 'hi' } }]);

  await baton.clock.advance(HOUR_MS);
  expect(await next()).toEqual([]);
});

test('deleting a campaign by its slug leaves unpublished orphans, until it is restored', async () => {
  const { baton, campaign } = await withCampaign();
  await baton.publish('hello');
  const orphans = async () =>
    (await baton.graphql('{ experiences(orphan: true) { nodes { status } } }')).experiences.nodes;

  const { deleteCampaign } = await baton.graphql(
    'mutation { deleteCampaign(id: "spring") { deletedAt stages { deletedAt } } }',
  );
  const deletedAt = '2027-03-01T12:00:00.000Z';
  expect(deleteCampaign).toEqual({ deletedAt, stages: [{ deletedAt }] });
  expect(await orphans()).toEqual([{ status: 'UNPUBLISHED' }, { status: 'DRAFT' }]);
  expect(
    await baton.graphql(`{
      campaigns { totalCount }
      all: campaigns(includeDeleted: true) { totalCount }
    }`),
  ).toEqual({ campaigns: { totalCount: 0 }, all: { totalCount: 1 } });

  await baton.graphql('mutation ($id: ID!) { restoreCampaign(id: $id) { id } }', campaign);
  expect(await orphans()).toEqual([]);
});

test('in an update, an omitted field stays and null clears', async () => {
  const baton = await startBaton();
  await baton.createExperience({ name: 'Hello', description: 'Kept', cap: { count: 2 } });

  const { updateExperience } = await baton.graphql(
    'mutation { updateExperience(id: "hello", input: { cap: null }) { description cap { count } } }',
  );
  expect(updateExperience).toEqual({ description: 'Kept', cap: null });
});

test('a list is paged to its end', async () => {
  const baton = await startBaton();
  for (const name of ['A', 'B', 'C']) await baton.createExperience({ name });
  const page = async (after?) => {
    const query = `query ($after: String) { experiences(first: 2, after: $after) {
      nodes { name } totalCount pageInfo { hasNextPage endCursor }
    } }`;
    return (await baton.graphql(query, { after })).experiences;
  };

  const first = await page();
  expect(first).toMatchObject({ nodes: [{ name: 'A' }, { name: 'B' }], totalCount: 3 });
  expect(await page(first.pageInfo.endCursor)).toMatchObject({
    nodes: [{ name: 'C' }],
    pageInfo: { hasNextPage: false },
  });
});

test("an experience is made from a template, with the template's detail", async () => {
  const { baton } = await withCampaign();

  const { copy } = await baton.graphql(`mutation {
    createTemplate(input: { name: "Greeting", fromExperience: "hello" }) { id }
    copy: createExperienceFromTemplate(template: "greeting", overrides: { stage: "greet" }) {
      status stage { slug } vehicle { providerSlug detail }
    }
  }`);
  expect(copy).toEqual({
    status: 'DRAFT',
    stage: { slug: 'greet' },
    vehicle: { providerSlug: 'web', detail: { a: { b: 1 } } },
  });
});
