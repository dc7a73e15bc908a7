import { expect, test, vi } from 'vitest';
import { CREATE, variant } from '../broadcasts/support.ts';
import { DOORS } from '../guards/doors.ts';
import { journeyShop, send } from '../journeys/support.ts';
import { plan } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';

const ANA = 'ana.quill@example.com';
const WHO = `identity: { key: "email", value: "${ANA}" }`;
const MAIL = '{ provider: "sendgrid", detail: { subject: "{{ email }}", text: "Hi" } }';

const PREVIEWS = [
  `{ previewContent(vehicle: ${MAIL}, ${WHO}) }`,
  `{ previewMail(input: { vehicle: ${MAIL}, ${WHO} }) { subject } }`,
  `{ previewJourneyStep(journey: "trip", step: "hi", ${WHO}) { subject } }`,
  `{ profile(${WHO}, asOf: "2027-03-01T12:01:00Z") { fields } }`,
  '{ profileField(name: "email") { topValues { value } } }',
];

test('whoever lacks the right sees nobody, by any way in', async () => {
  const { baton, journey, happen, pass } = await journeyShop();
  await journey({ steps: [send('hi', '{{ email }}')] });
  await happen(plan(ANA, 'gold'), { event: 'register', email: ANA });
  await baton.graphql(CREATE, {
    input: { name: 'News', audience: 'gold', variants: [variant('A')] },
  });
  await baton.graphql('mutation { startBroadcast(id: "news") { id } }');
  await pass(120_000);
  await baton.graphql(`mutation {
    rehearseJourney(id: "trip", from: "2027-03-01T00:00:00Z", to: "2027-03-02T00:00:00Z") { id }
  }`);
  await vi.waitFor(async () => {
    expect(JSON.stringify(await baton.graphql(DOORS['Rehearsal.samples']))).toContain(ANA);
  });

  const { 'Export.failures': failures, ...doors } = DOORS;
  const trusted = await baton.as('VIEWER+PEOPLE');
  const others = [await baton.as('VIEWER'), await baton.as('DRAFTER')];
  for (const query of [...Object.values(doors), ...PREVIEWS]) {
    expect(JSON.stringify(await trusted.request(query)), query).toContain(ANA);
    for (const client of others) {
      const answer = await client.request(query);
      expect(JSON.stringify(answer), query).not.toContain('quill');
      expect(answer.errors?.[0].extensions.code ?? 'FORBIDDEN', query).toBe('FORBIDDEN');
    }
  }

  await baton.graphql(`mutation {
    createExport(input: { audience: "gold", connection: "sendgrid" }) { id }
  }`);
  expect(await trusted.graphql(failures)).toEqual({ exports: [{ failures: { nodes: [] } }] });
  expect(await others[0].refusal(failures)).toMatchObject({ code: 'FORBIDDEN' });
});

test('without the right, a value shows only if ten people share it', async () => {
  const baton = await startBaton();
  const people = Array.from({ length: 19 }, (_, n) =>
    plan(`p${n}@example.com`, n < 10 ? 'gold' : 'tin'),
  );
  await baton.track(...people);
  const query = '{ profileField(name: "plan") { topValues { value count } } }';
  expect((await (await baton.as('DRAFTER')).graphql(query)).profileField.topValues).toEqual([
    { value: 'gold', count: 10 },
  ]);
});

test("nor does a histogram's edge or a share's threshold give one person's number", async () => {
  const baton = await startBaton();
  const incomes = [...Array.from({ length: 24 }, (_, n) => 1_013.5 + 80 * n), 987_654.32];
  await baton.track(
    ...incomes.map((income, n) => ({ event: 'identify', userId: `p${n}`, profile: { income } })),
  );
  const query = `{
    profileField(name: "income") { histogram(buckets: 4) { from to count } }
    previewAudience(rules: { filter: "FILTER top(income, 1)" }) { size thresholds { value } }
  }`;
  expect((await baton.graphql(query)).previewAudience.thresholds).toEqual([{ value: 987_654.32 }]);
  expect(await (await baton.as('VIEWER')).graphql(query)).toEqual({
    profileField: {
      histogram: [
        { from: 1_000, to: 2_000, count: 13 },
        { from: 2_000, to: 3_000, count: 11 },
      ],
    },
    previewAudience: { size: 1, thresholds: [] },
  });
});

test('the right cannot be kept from an editor, or given to a key that only collects', async () => {
  const baton = await startBaton();
  const refusalOf = (input: string) =>
    baton.refusal(`mutation { createKey(input: { name: "k", ${input} }) { secret } }`);
  expect(await refusalOf('role: EDITOR, personalData: false')).toMatchObject({
    field: 'personalData',
  });
  expect(await refusalOf('role: INGEST, personalData: true')).toMatchObject({
    field: 'personalData',
  });
});

test('a viewer key from before the right existed has it', async () => {
  const baton = await startBaton();
  const data = { name: 'old', slug: 'old', role: 'VIEWER', hash: 'h', hint: '' };
  await baton.app.journal.append(
    'config',
    'any',
    [{ type: 'KeyCreated', subject: 'k', data }],
    'admin',
  );
  const { keys } = await baton.graphql('{ keys { name personalData } }');
  expect(keys).toContainEqual({ name: 'old', personalData: true });
});

test('each download is in the history, with who took what', async () => {
  const baton = await startBaton();
  await baton.track(plan(ANA, 'gold'), plan('bo@example.com', 'gold'));
  const bea = await baton.as('VIEWER+PEOPLE', 'Bea');
  const get = async (path: string) => (await bea.fetch(path)).text();
  await get('/audiences/all/members.csv?fields=email');
  await get('/suppressions.csv');
  // A scan that skips its first page is logged too, and its next page is not.
  await get('/api/segment/all/scan?limit=1&start=0');
  await get('/api/segment/all/scan?limit=1&start=0');
  await bea.graphql(`{ exportProfile(${WHO}) }`);
  await baton.rebuild();

  const { history } = await baton.graphql(
    '{ history(kinds: ["download"]) { nodes { actor data } } }',
  );
  expect(history.nodes).toMatchObject([
    { actor: 'Bea', data: { what: 'members', people: 2, fields: ['email'] } },
    { actor: 'Bea', data: { what: 'suppressions' } },
    { actor: 'Bea', data: { what: 'scan', people: 2 } },
    { actor: 'Bea', data: { what: 'person', profileId: (await baton.profile(ANA)).id } },
  ]);
  expect(JSON.stringify(history)).not.toContain('quill');
});

test('paging through people is logged once for each list, and a glance is not', async () => {
  const { baton, pass } = await journeyShop();
  await baton.track(...Array.from({ length: 30 }, (_, n) => plan(`p${n}@example.com`, 'gold')));
  await baton.graphql(CREATE, {
    input: { name: 'News', audience: 'gold', variants: [variant('A')] },
  });
  await baton.graphql('mutation { startBroadcast(id: "news") { id } }');
  await pass(120_000);

  const bea = await baton.as('VIEWER+PEOPLE', 'Bea');
  const members = (page: string) =>
    bea.graphql(`{ audience(id: "gold") { members(${page}) { nodes { id } } } }`);
  async function logged() {
    const query = '{ history(kinds: ["download"], actor: "Bea") { nodes { data } } }';
    return (await baton.graphql(query)).history.nodes.map(({ data }) => data);
  }

  await members('first: 25');
  expect(await logged()).toEqual([]);
  await members('first: 1, after: "0"');
  await members('first: 30');
  await bea.graphql('{ profiles { nodes { id } } }');
  await bea.graphql(DOORS['Broadcast.sends']);
  expect(await logged()).toEqual([
    { what: 'list', list: 'members', name: 'gold' },
    { what: 'list', list: 'people' },
    { what: 'list', list: 'sends', name: 'News' },
  ]);
});

test("without the right, a domain that may be one person's own is not named", async () => {
  const { baton, pass } = await journeyShop();
  const common = Array.from({ length: 10 }, (_, n) => `p${n}@example.com`);
  await baton.track(...[...common, 'ana@quill.example'].map((email) => plan(email, 'gold')));
  await baton.graphql(CREATE, {
    input: { name: 'News', audience: 'gold', variants: [variant('A')] },
  });
  await baton.graphql('mutation { startBroadcast(id: "news") { id } }');
  await pass(120_000);

  const domainsFor = async (role: string) =>
    (await (await baton.as(role)).graphql('{ deliverability { domains { domain sent } } }'))
      .deliverability.domains;
  const shared = { domain: 'example.com', sent: 10 };
  expect(await domainsFor('VIEWER')).toEqual([shared, { domain: null, sent: 1 }]);
  expect(await domainsFor('VIEWER+PEOPLE')).toEqual([shared, { domain: 'quill.example', sent: 1 }]);
});
