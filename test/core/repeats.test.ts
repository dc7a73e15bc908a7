import { describe, expect, test } from 'vitest';
import { schema } from '../../src/graphql/schema.ts';
import { batonOn, tempFolder } from '../history/support.ts';
import { erase, update } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';
import type { Client } from '../support/client.ts';
import { startWebhook } from '../support/providers/webhook.ts';
import { postgres } from '../support/stores.ts';

async function post(client: Client, key: string, path: string, body: object) {
  const headers = { 'content-type': 'application/json', 'idempotency-key': key };
  const response = await client.fetch(path, {
    method: 'POST',
    headers,
    body: JSON.stringify(body),
  });
  return (await response.json()) as any;
}

const mutate = (client: Client, key: string, fields: string) =>
  post(client, key, '/graphql', { query: `mutation { ${fields} }` });

async function idOf(client: Client, key: string, call: string) {
  const { data, errors } = await mutate(client, key, `made: ${call} { id }`);
  expect(errors, call).toBeUndefined();
  return data.made.id;
}

const refusalOf = async (client: Client, key: string, fields: string) => {
  const [{ message, extensions }] = (await mutate(client, key, fields)).errors;
  return `${extensions.code}: ${message}`;
};

const GOLD = 'createAudience(input: { name: "Gold", rules: { filter: "FILTER plan = 1" } })';
const COPY = 'duplicateAudience(id: "gold")';

describe('an idempotency key', () => {
  test('makes one object of every kind, also after a restart and a rebuild', async () => {
    const baton = await startBaton({
      env: { BATON_ALLOW_PRIVATE_URLS: 'true', BATON_EXPORT_DIR: tempFolder() },
    });
    const { url, secret } = (await startWebhook()).settings;
    const calls = [
      GOLD,
      COPY,
      'createAudienceGroup(input: { name: "Tiers" })',
      'createCouponPool(input: { name: "Ten off", codes: ["TEN-1"] })',
      `createAudienceFromReport(input: { name: "Buyers" }, of: { funnel: { step: 0, report: {
        steps: [{ event: "purchase" }], windowDays: 1, from: "2027-01-01T00:00:00Z", to: "2028-01-01T00:00:00Z" } } })`,
      'createReport(input: { name: "Top", range: { last: 1, unit: DAY }, question: { revenue: true } })',
      'createTopic(input: { name: "Newsletter" })',
      'createLookalike(input: { name: "Like gold", seed: "gold", size: 10 })',
      'createComputedField(input: { name: "Visits", formula: { aggregate: COUNT } })',
      `createProductFeed(input: { name: "Shop", url: "${url}" })`,
      `createSource(input: { name: "Db", url: "postgres://me@${new URL(url).host}", query: "SELECT 1", paused: true })`,
      'createWarehouseExport(input: { name: "Lake", folder: "lake", paused: true })',
      'createCampaign(input: { name: "Spring", audience: "gold" })',
      'createStage(campaign: "spring", input: { name: "One" })',
      'createExperience(input: { name: "Hi", stage: "one", vehicle: { provider: "web" } })',
      'createPrioritization(input: { parent: "one", entries: [] })',
      'createTemplate(input: { name: "Season", fromCampaign: "spring" })',
      'createTemplate(input: { name: "Greeting", fromExperience: "hi" })',
      'createMailPart(input: { name: "Hours", kind: SNIPPET, blocks: [] })',
      'createCampaignFromTemplate(template: "season")',
      'createExperienceFromTemplate(template: "greeting")',
      `createConnection(input: { name: "Hook", provider: "webhook", settings: { url: "${url}", secret: "${secret}" } })`,
      'createExport(input: { audience: "gold", connection: "hook" })',
      'createTransactional(input: { name: "Paid", vehicle: { provider: "webhook" } })',
      'createBroadcast(input: { name: "News", audience: "gold", variants: [{ provider: "webhook" }] })',
      'duplicateBroadcast(id: "news")',
      'createJourney(input: { name: "Trip", trigger: { audience: "gold" }, steps: [] })',
      'duplicateJourney(id: "trip")',
      'createProfile(input: { email: "ana@example.com" })',
      'startImport(input: { name: "list.csv" })',
      'createJourneyFromStarter(starter: "win_back", answers: { shopName: "Tea", shopUrl: "tea.example" })',
    ];
    const makeAll = async () => {
      const ids = [];
      for (const [index, call] of calls.entries()) ids.push(await idOf(baton, `k${index}`, call));
      return ids;
    };

    const ids = await makeAll();
    const revision = baton.app.models.catalog.revision;
    await baton.restart();
    expect(await makeAll()).toEqual(ids);
    await baton.rebuild();
    expect(await makeAll()).toEqual(ids);
    expect(baton.app.models.catalog.revision).toBe(revision);
    expect((await baton.graphql('{ imports { totalCount } }')).imports.totalCount).toBe(1);

    const untried = Object.keys(schema.getMutationType()?.getFields() ?? {}).filter(
      (name) => name.startsWith('create') && !calls.some((call) => call.startsWith(`${name}(`)),
    );
    expect(untried).toEqual(['createKey']);
  });

  test.skipIf(postgres.skipReason)('holds when two nodes get the request at once', async () => {
    const { baton: a, env } = await batonOn(postgres);
    await a.start();
    const b = await startBaton({ env: { BATON_STORE_URL: env.BATON_STORE_URL } });
    await idOf(a, 'gold', GOLD);

    for (const call of [COPY, 'startImport(input: { name: "list.csv" })']) {
      const ids = await Promise.all([a, b, a, b].map((node) => idOf(node, call, call)));
      expect(new Set(ids).size).toBe(1);
    }
  });

  test("is one client's, for one request, and a refusal does not use it up", async () => {
    const baton = await startBaton();
    expect(await refusalOf(baton, 'k', `${COPY} { id }`)).toMatch(/^NOT_FOUND/);
    await idOf(baton, 'gold', GOLD);
    const id = await idOf(baton, 'k', COPY);

    expect(await idOf(await baton.as('EDITOR'), 'k', COPY)).not.toBe(id);
    expect(await refusalOf(baton, 'k', `made: ${GOLD} { id }`)).toMatch(/^CONFLICT.*different/);
    expect(await refusalOf(baton, 'k'.repeat(256), `${COPY} { id }`)).toMatch(/^BAD_USER_INPUT/);

    const two = `a: ${COPY} { id } b: ${COPY} { id }`;
    const { data } = await mutate(baton, 'two', two);
    expect(data.a.id).not.toBe(data.b.id);
    expect((await mutate(baton, 'two', two)).data).toEqual(data);

    await baton.graphql(`mutation { deleteAudiences(ids: ["${id}"]) }`);
    expect(await refusalOf(baton, 'k', `made: ${COPY} { id }`)).toMatch(/since been deleted/);
  });

  test('finds the person whom it added, whatever has become of their address', async () => {
    const baton = await startBaton();
    const add = (name: string) => `createProfile(input: { email: "${name}@example.com" })`;
    const id = await idOf(baton, 'k', add('ana'));
    await update(baton, 'ana@example.com', { email: 'new@example.com' });

    expect(await idOf(baton, 'k', add('ana'))).toBe(id);
    expect(await refusalOf(baton, 'k', `made: ${add('ben')} { id }`)).toMatch(/different request/);
    expect(await baton.size('all')).toBe(1);

    await erase(baton, 'new@example.com');
    expect(await refusalOf(baton, 'k', `made: ${add('ana')} { id }`)).toMatch(/since been erased/);
  });

  test('never shows a secret twice', async () => {
    const baton = await startBaton();
    const create = 'createKey(input: { name: "Ana", role: EDITOR }) { secret }';
    expect((await mutate(baton, 'k', create)).data.createKey.secret).toMatch(/^baton_editor/);
    expect(await refusalOf(baton, 'k', create)).toMatch(/^CONFLICT.*shown only once/);
  });

  test('works on the REST routes', async () => {
    const baton = await startBaton();
    const body = { name: 'Gold', segment_ql: 'FILTER plan = 1' };
    const create = async (key: string) => (await post(baton, key, '/api/segment', body)).data.id;

    const id = await create('k');
    expect(await create('k')).toBe(id);
    expect(await create('other')).not.toBe(id);
  });
});

test('the answer says which mutations changed anything', async () => {
  const baton = await startBaton();
  await baton.createAudience('gold', 'FILTER plan = 1');
  const rename = 'updateAudience(id: "gold", input: { name: "Best" }) { id }';

  const { extensions } = await baton.request(
    `mutation { first: ${rename} again: ${rename} reopenAddresses }`,
  );
  expect(extensions.changed).toEqual({ first: true, again: false, reopenAddresses: false });
  expect((await baton.request('{ me { name } }')).extensions).toBeUndefined();
});
