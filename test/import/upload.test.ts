import { expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import type { Client } from '../support/client.ts';
import { importFile } from './support.ts';

const ORDERS = 'buyer;day;paid\n7;01/02/2027;10,50\n8;03/02/2027;lots\n7;04/02/2027;2\n';
const CHOICES = {
  event: 'purchase',
  dateOrder: 'dmy',
  map: [
    { column: 'buyer', path: 'userId' },
    { column: 'day', path: 'timestamp' },
    { column: 'paid', path: 'transaction.total' },
  ],
};

function upload(client: Client, route: string, body: string, options: object | string = {}) {
  const query = new URLSearchParams({
    name: 'orders.csv',
    options: typeof options === 'string' ? options : JSON.stringify(options),
  });
  return client.fetch(`${route}?${query}`, { method: 'POST', body });
}

async function preview(client: Client, options?: object) {
  return (await (await upload(client, '/imports/preview', ORDERS, options)).json()).tables[0];
}

test('a preview lists the columns even while something has to be settled', async () => {
  const baton = await startBaton();

  expect(await preview(baton)).toMatchObject({
    rowCount: 3,
    problem: { field: 'map' },
    columns: [{ name: 'buyer', samples: ['7', '8'] }, { name: 'day' }, { name: 'paid' }],
  });
  expect((await preview(baton, { ...CHOICES, dateOrder: undefined })).problem.field).toBe(
    'dateOrder',
  );

  const settled = await preview(baton, CHOICES);
  expect(settled.columns[2]).toMatchObject({ path: 'transaction.total', type: 'number' });
  expect(settled.refused).toEqual([{ place: 'line 3', reason: expect.stringContaining('lots') }]);
  expect(await baton.size('all')).toBe(0);
});

test('the preview and the command say which currency will count in no sum', async () => {
  const baton = await startBaton();
  const file = 'Order,Email,Total,Currency\n1,a@example.com,5,EUR\n2,a@example.com,900,JPY';
  const outcome = async () => {
    const response = await upload(baton, '/imports/preview', file, { event: 'purchase' });
    return (await response.json()).tables[0].outcome.join('\n');
  };
  const named = (said: string) => said.match(/\w+(?= are left out of all sums)/g);
  const ingest = { ...(await baton.as('INGEST')), url: baton.url, dataDir: baton.dataDir };

  expect(named(await outcome())).toEqual(['JPY']);
  expect(named(await importFile(baton, file, '--event', 'purchase'))).toEqual(['JPY']);
  expect(named(await importFile(ingest as any, file, '--event', 'purchase'))).toBeNull();

  await baton.graphql(`mutation {
    updateSettings(input: { exchangeRates: [{ currency: "JPY", rate: 0.01 }] }) { version }
  }`);
  expect(named(await outcome())).toBeNull();
});

test('an upload reports its progress, and a second one adds nothing', async () => {
  const baton = await startBaton();
  const importOrders = async () => {
    const text = await (await upload(baton, '/imports', ORDERS, CHOICES)).text();
    return text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  };

  const reports = await importOrders();
  expect(reports.flatMap(({ refused }) => refused)).toMatchObject([{ place: 'line 3' }]);
  expect(reports.at(-1)).toMatchObject({ finished: true, rowsRead: 3, accepted: 2 });
  expect((await importOrders()).at(-1)).toMatchObject({ accepted: 0, duplicates: 2 });

  expect((await baton.profile('7')).fields.totalSpent).toBe(12.5);
  const { imports } = await baton.graphql('{ imports { nodes { name finishedAt } } }');
  expect(imports.nodes[0]).toEqual({ name: 'orders.csv', finishedAt: expect.any(String) });
});

test.each([
  ['an empty file', '', {}, 400, 'file'],
  ['a file with no identifier', ORDERS, {}, 400, 'map'],
  ['options that are not JSON', ORDERS, '{', 400, 'options'],
  ['an unknown event', ORDERS, { event: 'sale' }, 400, 'options.event'],
  ['a file over the limit', ORDERS.repeat(100), CHOICES, 413, 'file'],
])('%s is refused, and starts no import', async (_case, body, options, status, field) => {
  const baton = await startBaton({ env: { BATON_LIMIT_FILE_BYTES: '1000' } });
  const reply = await upload(baton, '/imports', body, options);

  expect([reply.status, (await reply.json()).error.field]).toEqual([status, field]);
  expect((await baton.graphql('{ imports { totalCount } }')).imports.totalCount).toBe(0);
});

test('the preview and the report say whose yes lifts no opt-out', async () => {
  const baton = await startBaton();
  await baton.track({
    event: 'identify',
    email: 'ana@example.com',
    profile: { consent: { email: false } },
  });
  const file = 'Email,Accepts Marketing\nana@example.com,yes\nben@example.com,yes\n';
  const said = async (client: Client, route: string, body = file) =>
    (await upload(client, route, body)).text();
  const note = 'changes nothing for 1 person';

  expect(await said(baton, '/imports/preview')).toContain(note);
  expect(await said(await baton.as('INGEST'), '/imports/preview')).not.toContain(note);
  expect(await said(baton, '/imports')).toContain(note);
  expect((await baton.profile('ana@example.com')).fields['consent.email']).toBe(false);

  await baton.clock.moveTo('2027-03-20T00:00:00Z');
  const dated = 'Email,Accepts Marketing,timestamp\nana@example.com,yes,2027-03-15T00:00:00Z\n';
  expect(await said(baton, '/imports/preview', dated)).not.toContain('changes nothing');
  expect(await said(baton, '/imports', dated)).not.toContain('changes nothing');
  expect((await baton.profile('ana@example.com')).fields['consent.email']).toBe(true);
});
