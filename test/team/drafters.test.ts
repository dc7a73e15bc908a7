import { expect, test } from 'vitest';
import { variant } from '../broadcasts/support.ts';
import { journeyShop, on, send, UPDATE } from '../journeys/support.ts';

const rules = (filter: string) => `rules: { filter: ${JSON.stringify(`FILTER ${filter}`)} }`;
const audience = (name: string, filter: string) =>
  `createAudience(input: { name: "${name}", ${rules(filter)} })`;
const redefine = (id: string) => `updateAudience(id: "${id}", input: { ${rules('EXISTS city')} })`;
const counter = (slug: string) =>
  `createComputedField(input: { name: "${slug}", formula: { aggregate: COUNT } })`;
const web = (name: string, more = '') =>
  `{ name: "${name}", vehicle: { provider: "web", detail: { headline: "{{ lucky }} {{-terse-}}" } } ${more} }`;

async function shop() {
  const made = await journeyShop();
  const drafter = await made.baton.as('DRAFTER');
  const as =
    (client) =>
    async (call: string, variables?: object, declared = '') => {
      const query = `mutation ${declared} { it: ${call} { __typename } }`;
      const { errors } = await client.request(query, variables);
      return errors ? `${errors[0].extensions.code}: ${errors[0].message}` : 'OK';
    };
  const allows =
    (client) =>
    async (...calls: string[]) => {
      for (const call of calls) expect(await as(client)(call), call).toBe('OK');
    };
  const refuses = async (...calls: string[]) => {
    const { revision } = made.baton.app.models.catalog;
    for (const call of calls) expect(await as(drafter)(call), call).toMatch(/^FORBIDDEN/);
    expect(made.baton.app.models.catalog.revision).toBe(revision);
  };
  return {
    ...made,
    drafter,
    tries: as(drafter),
    drafts: allows(drafter),
    edits: allows(made.baton),
    refuses,
  };
}

test('a drafter builds a campaign, and loses hold of all that it uses once it is live', async () => {
  const { drafts, edits, refuses, tries } = await shop();
  await drafts(
    counter('tally'),
    audience('inner', 'tally > 2'),
    audience('outer', 'INCLUDE inner'),
    audience('spare', 'INCLUDE inner'),
    `createCampaign(input: { name: "spring", audience: "outer", stages: [
      { name: "first", experiences: [${web('hello')}] }, { name: "second" }] })`,
    redefine('inner'),
    `updateAudience(id: "inner", input: { ${rules('tally > 3')} })`,
  );
  const open = (to: boolean) => `updateAudience(id: "outer", input: { personalization: ${to} })`;
  await refuses(open(true));
  await edits(open(true));
  await refuses('publishExperience(id: "hello")');
  await edits('publishExperience(id: "hello")');

  expect(await tries(redefine('inner'))).toMatch(/The audience "inner" is in use by the live/);
  await refuses(
    redefine('outer'),
    'updateComputedField(id: "tally", input: { formula: { aggregate: COUNT, windowDays: 3 } })',
    // The live headline would begin to show it.
    counter('lucky'),
    counter('terse'),
    // It would choose the language of everyone's preference page.
    counter('locale'),
    'updateExperience(id: "hello", input: { waitMinutes: 5 })',
    'updateCampaign(id: "spring", input: { holdoutPercent: 5 })',
    'deleteStage(id: "second")',
    'unpublishExperience(id: "hello")',
    'deleteCampaign(id: "spring")',
    'updateAudience(id: "spare", input: { personalization: true })',
  );
  await drafts(
    redefine('spare'),
    'updateAudience(id: "inner", input: { description: "A note changes nothing" })',
    `createExperience(input: ${web('next', ', stage: "first", audience: "spare"')})`,
    'deleteExperience(id: "next")',
  );

  await edits('unpublishExperience(id: "hello")', open(false));
  await drafts(redefine('inner'), 'updateExperience(id: "hello", input: { name: "Hi" })');
  expect(await tries('updateExperience(id: "hello", input: { slug: "hi" })')).toMatch(
    /^FORBIDDEN: Rules count the deliveries of the experience "Hi" by its slug/,
  );
});

test("a drafter edits a live journey's draft, but not what its runs go by", async () => {
  const { baton, drafter, drafts, refuses, journey, republish, read } = await shop();
  await drafts(audience('goal', 'EXISTS phone'), audience('later', 'EXISTS phone'));
  await journey({ goal: 'goal', steps: [send('hi')] });
  await republish({ goal: null });

  await drafter.graphql(UPDATE, { input: { goal: 'later', trigger: on('login') } });
  expect(await read('hasUnpublishedChanges')).toEqual({ hasUnpublishedChanges: true });
  await drafts(redefine('later'), 'duplicateJourney(id: "trip")');
  await refuses(
    redefine('goal'),
    ...['publish', 'pause', 'stop'].map((verb) => `${verb}Journey(id: "trip")`),
  );
  expect(baton.app.catalog.journeys.size).toBe(2);
});

test('a drafter sends nothing, and changes no part of a mail that is on its way', async () => {
  const { baton, drafter, drafts, edits, refuses, tries, sendgrid } = await shop();
  const { createMailPart: part } = await drafter.graphql(`mutation {
    createMailPart(input: { name: "foot", kind: SNIPPET, blocks: [{ type: "divider" }] }) { id }
  }`);
  const detail = {
    subject: 'A',
    from: 'shop@example.com',
    blocks: [{ type: 'snippet', snippet: part.id }],
  };
  const input = {
    name: 'news',
    audience: 'gold',
    variants: [{ provider: 'sendgrid', detail }],
    schedule: { at: '2027-04-01T00:00:00Z' },
  };
  const create = 'createBroadcast(input: $input)';
  expect(await tries(create, { input }, '($input: CreateBroadcastInput!)')).toBe('OK');
  const reword = 'updateMailPart(id: "foot", input: { blocks: [{ type: "spacer" }] })';
  const [variantId] = [...baton.app.catalog.broadcasts.values()][0].experienceIds;

  await refuses(
    'startBroadcast(id: "news")',
    `sendTestMessage(experience: "${variantId}", to: "me@example.com")`,
    'createTopic(input: { name: "Offers" })',
  );
  expect(
    await tries(
      'createTransactional(input: $input)',
      { input: { name: 'reset', vehicle: variant('B') } },
      '($input: CreateTransactionalInput!)',
    ),
  ).toMatch(/^FORBIDDEN: This would make the experience "reset" live/);

  await edits('startBroadcast(id: "news")');
  await refuses(
    reword,
    'pauseBroadcast(id: "news")',
    'updateBroadcast(id: "news", input: { name: "Other" })',
  );
  await edits('cancelBroadcast(id: "news")');
  await drafts(reword);
  await baton.runJobs();
  expect(sendgrid.mails).toEqual([]);
});
