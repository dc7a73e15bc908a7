import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import Ajv from 'ajv';
import { expect, onTestFinished, test, vi } from 'vitest';
import { TOOLS } from '../../src/http/mcp/tools.ts';
import { startBaton } from '../support/baton.ts';

const FEBRUARY = { from: '2027-02-01T00:00:00Z', to: '2027-03-01T00:00:00Z' };
const ANA = { key: 'email', value: 'ana@example.com' };
const PURCHASE = { event: 'purchase' };
const JOURNEY = {
  name: 'Thanks',
  trigger: { event: PURCHASE },
  steps: [
    {
      id: 'mail',
      send: { vehicle: { provider: 'smtp', detail: { subject: 'Thanks', text: 'Hi' } } },
    },
  ],
};

async function shop() {
  const baton = await startBaton({ env: { BATON_ALLOW_PRIVATE_URLS: 'true' } });
  const order = (email: string, day: string, total: number) => ({
    ...PURCHASE,
    email,
    timestamp: `2027-02-${day}T10:00:00Z`,
    transaction: { orderId: email + day, total },
  });
  await baton.track(
    order(ANA.value, '02', 30),
    order(ANA.value, '10', 50),
    order('bo@example.com', '03', 5),
  );
  await baton.createAudience('big', 'FILTER netSpent > 10');
  await baton.graphql(`mutation { createConnection(input: {
    name: "Mail", provider: "smtp", settings: { host: "127.0.0.1", port: 9, from: "shop@example.com" }
  }) { id } }`);
  return baton;
}

async function connect({ url, key }) {
  const client = new Client({ name: 'test', version: '1' });
  const requestInit = { headers: { authorization: `Bearer ${key}` } };
  await client.connect(new StreamableHTTPClientTransport(new URL('/mcp', url), { requestInit }));
  onTestFinished(() => client.close());

  const { tools } = await client.listTools();
  const used = new Set<string>();
  async function ask(name: string, args = {}) {
    const { content, isError } = await client.callTool({ name, arguments: args });
    used.add(name);
    const value = JSON.parse(content[0].text);
    if (isError) throw Object.assign(new Error(value.message), value);

    const { inputSchema } = tools.find((tool) => tool.name === name);
    expect(new Ajv({ validateFormats: false }).validate(inputSchema, args), name).toBe(true);
    return value;
  }
  return { ask, used, names: tools.map(({ name }) => name) };
}

test('an assistant explores, reports, explains, drafts and rehearses, and nothing is sent', async () => {
  const baton = await shop();
  const { ask, used } = await connect(await baton.as('DRAFTER+PEOPLE', 'Assistant'));

  expect((await ask('list_fields', { search: 'netSpent' })).nodes[0]).toMatchObject({
    name: 'netSpent',
    coverage: 1,
  });
  expect((await ask('describe_field', { name: 'purchaseCount' })).topValues).toHaveLength(2);
  expect((await ask('describe_field', { name: 'email' })).topValues).toHaveLength(2);
  expect(await ask('list_events')).toMatchObject([{ name: 'purchase', count: 3 }]);
  expect(await ask('list_event_paths', PURCHASE)).toContainEqual({
    path: 'transaction.total',
    type: 'NUMBER',
    count: 3,
  });
  expect(await ask('list_event_values', { ...PURCHASE, path: 'transaction.orderId' })).toHaveLength(
    3,
  );
  expect((await ask('list_audiences', { search: 'big' })).nodes).toMatchObject([
    { slug: 'big', size: 1 },
  ]);
  expect(
    await ask('preview_audience', { rules: { filter: 'FILTER purchaseCount = 2' } }),
  ).toMatchObject({ size: 1, total: 2 });

  const weeks = { ...FEBRUARY, interval: 'WEEK' };
  const revenue = await ask('run_trend', {
    input: { ...weeks, match: PURCHASE, measure: 'REVENUE' },
  });
  expect(revenue.map(({ value }) => value)).toEqual([35, 50, 0, 0]);
  expect(
    await ask('run_funnel', {
      input: { ...FEBRUARY, steps: [PURCHASE, PURCHASE], windowDays: 30 },
    }),
  ).toEqual([{ people: 2 }, { people: 1 }]);
  const [cohort] = await ask('run_retention', {
    input: { ...weeks, start: PURCHASE, returning: PURCHASE },
  });
  expect(cohort).toMatchObject({ size: 2, returned: [1, 0, 0] });

  expect(await ask('explain_membership', { audience: 'big', identity: ANA })).toMatchObject({
    member: true,
    rules: [{ value: 80 }],
  });
  expect(await ask('run_revenue_report', { input: FEBRUARY })).toEqual([]);
  expect(await ask('list_connections')).toEqual([{ slug: 'mail', name: 'Mail', provider: 'smtp' }]);

  expect(await ask('draft_journey', { input: JOURNEY })).toMatchObject({
    slug: 'thanks',
    status: 'DRAFT',
  });
  await ask('edit_journey_draft', { id: 'thanks', input: { key: 'transaction.orderId' } });
  expect(await ask('get_journey', { id: 'thanks' })).toMatchObject({ key: 'transaction.orderId' });
  const { id } = await ask('rehearse_journey', { id: 'thanks', ...FEBRUARY });
  await vi.waitFor(
    async () =>
      expect(await ask('get_rehearsal', { id })).toMatchObject({ status: 'DONE', messages: 3 }),
    20_000,
  );

  await baton.track({ ...PURCHASE, email: ANA.value, transaction: { orderId: 'later', total: 1 } });
  await baton.runJobs();
  expect((await ask('list_journeys')).nodes).toMatchObject([{ status: 'DRAFT' }]);
  expect(await ask('explain_person', { identity: ANA })).toMatchObject({
    fields: { netSpent: 81 },
    runs: { nodes: [] },
    sends: { nodes: [] },
  });
  expect((await baton.graphql('{ journey(id: "thanks") { createdBy } }')).journey.createdBy).toBe(
    'Assistant',
  );
  expect([...used].sort()).toEqual(Object.keys(TOOLS).sort());
});

test('a key has its own rights, until it is revoked', async () => {
  const baton = await shop();
  const viewer = await baton.as('VIEWER');
  const { ask, names } = await connect(viewer);

  expect(Object.keys(TOOLS).filter((name) => !names.includes(name))).toEqual([
    'explain_person',
    'explain_membership',
    'draft_journey',
    'edit_journey_draft',
    'rehearse_journey',
  ]);
  await expect(ask('explain_person', { identity: ANA })).rejects.toMatchObject({
    code: 'FORBIDDEN',
  });
  await expect(ask('draft_journey', { input: JOURNEY })).rejects.toMatchObject({
    code: 'FORBIDDEN',
  });
  expect((await ask('describe_field', { name: 'email' })).topValues).toEqual([]);

  const { keys } = await baton.graphql('{ keys { id role } }');
  await baton.graphql(
    'mutation ($id: ID!) { revokeKey(id: $id) { id } }',
    keys.find(({ role }) => role === 'VIEWER'),
  );
  await expect(ask('list_journeys')).rejects.toMatchObject({ code: 401 });
});

test('bad input gets a message that an assistant can act on', async () => {
  const { ask } = await connect(await startBaton());
  await expect(ask('list_fields', { serach: 'x' })).rejects.toThrow('Did you mean "search"?');
  await expect(ask('preview_audience', { rules: { filter: 'FILTER a >' } })).rejects.toMatchObject({
    field: 'rules.filter',
    line: 1,
  });
  await expect(ask('publishJourney', { id: 'x' })).rejects.toThrow(
    'There is no tool "publishJourney".',
  );
});
