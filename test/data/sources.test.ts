import { describe, expect, test } from 'vitest';
import { allEvents } from '../history/support.ts';
import { onDisk } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';
import { startWebhook } from '../support/providers/webhook.ts';
import { postgres } from '../support/stores.ts';
import { ALLOW_PRIVATE, database, erase, HOUR, undo } from './support.ts';

const CUSTOMERS = `
  CREATE TABLE customers (user_id bigint, email text, first_name text, plan text, newsletter boolean,
    credit numeric, tags text[], joined timestamptz);
  INSERT INTO customers VALUES
    (9007199254740993, 'ana@example.com', 'Ana', 'gold', true, 1.250, '{a,b}', '2020-01-02 03:04:05.678901+02'),
    (2, 'ben@example.com', 'Benedikt', NULL, false, NULL, NULL, NULL)`;
const CREATE = 'mutation ($input: CreateSourceInput!) { createSource(input: $input) { id } }';
const PREVIEW = 'query ($input: PreviewSourceInput!) { previewSource(input: $input) }';
const STATE = `{ source(id: "db") { job { status error } readings {
  importId rows stored unchanged erased refusals { reason count rows } passedOver { reason count rows }
} } }`;

async function shop(setUp = CUSTOMERS, env = {}) {
  const db = await database(setUp);
  const baton = await startBaton({ env: { ...ALLOW_PRIVATE, ...env } });
  const read = async (afterMs = HOUR) => {
    await baton.runJobs(afterMs);
    const { job, readings } = (await baton.graphql(STATE)).source;
    return { ...readings[0], error: job.error };
  };
  const add = async (query = 'SELECT * FROM customers;', mapping?: object) => {
    await baton.graphql(CREATE, { input: { name: 'Db', url: db.url, query, mapping } });
    return read(0);
  };
  const fields = async (who: string) => (await baton.profile(who))?.fields;
  const mayMail = async (who: string) => (await fields(who))['consent.email'];
  return { ...db, baton, add, read, fields, mayMail };
}

describe.skipIf(postgres.skipReason)(`a database source ${postgres.skipReason ?? ''}`, () => {
  test('stores only what changed, makes nobody active and sets off no send', async () => {
    const { baton, sql, add, read, fields } = await shop();
    const webhook = await startWebhook({ now: () => baton.clock.now() });
    await baton.createConnection('webhook', webhook.settings);
    await baton.track({
      event: 'identify',
      email: 'ben@example.com',
      passive: true,
      profile: { plan: 'own' },
    });
    await baton.createAudience('gold', 'FILTER plan = "gold"');
    const stages = [
      { name: 'One', experiences: [{ name: 'Hi', vehicle: { provider: 'webhook' } }] },
    ];
    await baton.createCampaign({ name: 'Gold', audience: 'gold', stages });
    await baton.publish('hi');

    expect(await add()).toMatchObject({ rows: 2, stored: 2, unchanged: 0, error: null });
    const ana = await fields('9007199254740993');
    expect(ana).toMatchObject({ credit: 1.25, tags: ['a', 'b'], 'consent.email': true });
    expect(JSON.stringify(ana)).toContain('2020-01-02T01:04:05.678Z');
    expect(ana.lastSeen).toBeUndefined();
    expect((await fields('2')).plan).toBe('own');
    expect([await baton.size('gold'), webhook.events]).toEqual([1, []]);

    await baton.rebuild();
    expect(await read()).toMatchObject({ stored: 0, unchanged: 2, importId: null });

    await baton.track({
      event: 'identify',
      email: 'ana@example.com',
      profile: { firstName: 'Anna' },
    });
    for (const plan of ['free', 'gold', null]) {
      await sql(`UPDATE customers SET plan = ${plan && `'${plan}'`} WHERE first_name = 'Ana'`);
      expect(await read()).toMatchObject({ stored: 1, unchanged: 1 });
      const { plan: now = null, firstName } = await fields('ana@example.com');
      expect([now, firstName]).toEqual([plan, 'Anna']);
    }
    expect(webhook.events).toEqual([]);

    await baton.track({
      event: 'identify',
      userId: '2',
      profile: { plan: 'gold', consent: { email: true } },
    });
    await baton.runJobs();
    expect(webhook.events).toHaveLength(1);
    expect((await fields('2')).lastSeen).toBeDefined();
  });

  test('lifts an opt-out only when its no becomes a yes', async () => {
    const { baton, sql, add, read, mayMail } = await shop();
    await add('SELECT *, joined AS timestamp FROM customers');
    await baton.clock.advance(1000);
    await baton.track({
      event: 'identify',
      email: 'ana@example.com',
      profile: { consent: { email: false } },
    });
    await sql(`UPDATE customers SET plan = 'new', joined = '2027-03-01 12:30Z', newsletter = true`);
    await read();
    expect([await mayMail('ana@example.com'), await mayMail('ben@example.com')]).toEqual([
      false,
      true,
    ]);
  });

  test('joins the rows of one person, where an opt-out wins, and then rests', async () => {
    const { add, read, fields } = await shop(`${CUSTOMERS};
      INSERT INTO customers VALUES (2, 'ben@work.example', 'Ben', 'gold', true)`);
    await add();
    expect(await fields('2')).toMatchObject({ firstName: 'Ben', 'consent.email': false });
    expect(await read()).toMatchObject({ stored: 0 });
  });

  test('stops at a consent value in doubt until it is answered', async () => {
    const { baton, url, sql, add, read, fields, mayMail } = await shop(`
      CREATE TABLE customers AS SELECT 'ana@example.com' AS email, 'subscribed' AS status`);
    await add();
    await sql(`INSERT INTO customers VALUES ('ben@example.com', 'paused')`);
    expect((await read()).error).toMatch(/^The column "status" may say who must not be mailed/);
    expect(await fields('ben@example.com')).toBeUndefined();

    const input = { url, query: 'TABLE customers' };
    expect((await baton.graphql(PREVIEW, { input })).previewSource.questions).toMatchObject([
      { column: 'status', values: ['paused'], answered: false },
    ]);
    await baton.clock.advance(1000);
    await baton.graphql(`mutation { updateSource(id: "db", input: {
      mapping: { optOut: [{ column: "status", values: ["paused"] }] } }) { id } }`);
    expect(await read(1)).toMatchObject({ stored: 1, error: null });
    expect(await mayMail('ben@example.com')).toBe(false);

    await sql(`INSERT INTO customers VALUES ('cy@example.com', 'held')`);
    expect((await read()).error).toMatch(/^The column "status"/);
    await baton.clock.advance(1000);
    await baton.graphql(`mutation { updateSource(id: "db", input: {
      mapping: { optOut: [{ column: "status", values: ["paused"], others: ["held"] }] } }) { id } }`);
    expect(await read(1)).toMatchObject({ stored: 1, error: null });
    expect(await mayMail('cy@example.com')).toBeUndefined();
  });

  test('stores opt-outs on schedule while a value is in doubt', async () => {
    const { baton, sql, add, read, fields, mayMail } = await shop(`
      CREATE TABLE customers (email text, plan text, status text);
      INSERT INTO customers VALUES ('ana@example.com', 'a', 'subscribed'), ('di@example.com', 'a', 'subscribed')`);
    await add();
    await baton.graphql('mutation { updateSource(id: "db", input: { everyMinutes: 5 }) { id } }');
    await sql(`INSERT INTO customers VALUES ('ben@example.com', 'a', 'paused');
      UPDATE customers SET plan = 'b', status = 'unsubscribed' WHERE email LIKE 'ana%'`);
    expect((await read()).error).toContain('Only opt-outs are stored.');
    expect(await fields('ana@example.com')).toMatchObject({ 'consent.email': false, plan: 'a' });
    expect(await fields('ben@example.com')).toBeUndefined();

    for (let tries = 0; tries < 6; tries++) await read();
    expect(baton.app.models.imports.all()).toHaveLength(2);
    await sql(`UPDATE customers SET status = 'unsubscribed' WHERE email LIKE 'di%'`);
    await read(HOUR / 12);
    expect(await mayMail('di@example.com')).toBe(false);

    await sql(`DELETE FROM customers WHERE status = 'paused'`);
    expect(await read()).toMatchObject({ stored: 2, error: null });
    expect(await fields('ana@example.com')).toMatchObject({ 'consent.email': false, plan: 'b' });
  });

  test("follows a total back and forth, and lets another sender's correction stand", async () => {
    const { baton, sql, add, read, fields } = await shop(`
      CREATE TABLE orders (order_id text, email text, sku text, total numeric, created_at timestamp);
      INSERT INTO orders VALUES ('A', 'ana@example.com', 'TENT', 10, '2027-01-01'), ('A', 'ana@example.com', 'PEG', 10, '2027-01-01')`);
    const spent = async () => (await fields('ana@example.com')).totalSpent;
    await add('SELECT * FROM orders', { event: 'purchase' });
    for (const total of [12, 10, 12, 10]) {
      await sql(`UPDATE orders SET total = ${total}`);
      await read();
      expect([await spent(), (await read()).stored]).toEqual([total, 0]);
    }
    expect((await fields('ana@example.com')).purchaseCount).toBe(1);

    const transaction = { orderId: 'A', total: 7 };
    await baton.track({
      event: 'purchase',
      email: 'ana@example.com',
      timestamp: '2027-01-01T00:00:00Z',
      transaction,
    });
    expect([(await read()).stored, await spent()]).toEqual([0, 7]);
  });

  test('counts an order once, through an edit and an undo', async () => {
    const { baton, sql, add, read, fields } = await shop(`
      CREATE TABLE orders (order_id text, email text, total numeric, created_at timestamp);
      INSERT INTO orders VALUES ('A', 'ana@example.com', 10, '2027-01-01'), ('B', 'ana@example.com', 5, '2027-01-02')`);
    const spent = async () => (await fields('ana@example.com')).totalSpent;
    await add('SELECT * FROM orders', { event: 'purchase' });
    expect(await read()).toMatchObject({ stored: 0, unchanged: 2 });

    await sql(`UPDATE orders SET total = 12 WHERE order_id = 'A';
      INSERT INTO orders VALUES ('C', 'ana@example.com', 100, '2027-01-03')`);
    const { importId, stored } = await read();
    expect([stored, await spent()]).toEqual([2, 117]);
    await undo(baton, importId);
    expect(await spent()).toBe(15);
  });

  test('describes people again after an undo', async () => {
    const { baton, add, read, fields } = await shop();
    await undo(baton, (await add()).importId);
    expect(await fields('2')).toBeUndefined();
    expect(await read()).toMatchObject({ stored: 2 });
  });

  test('brings no erased person back, and keeps nothing of them or of its password', async () => {
    const { baton, sql, add, read, fields } = await shop(`${CUSTOMERS};
      INSERT INTO customers VALUES (NULL, 'Benedikt at home', 'Benedikt')`);
    const { refusals } = await add();
    expect(refusals).toMatchObject([{ count: 1, rows: [3] }]);
    const { id } = baton.app.catalog.sources.values().next().value;
    const entry = () => baton.app.models.sources.entry(id, baton.app.keyOf('userId', '2'));
    expect(entry()).toBeDefined();

    await erase(baton, 'ben@example.com');
    await sql(`UPDATE customers SET plan = 'back', newsletter = true WHERE user_id = 2`);
    for (const step of [() => {}, () => baton.rebuild()]) {
      await step();
      expect(await read()).toMatchObject({ stored: 0, unchanged: 1, erased: 1 });
      expect([await fields('ben@example.com'), entry()]).toEqual([undefined, undefined]);
    }
    const secrets = /benedikt|ben@example|test-password/gi;
    expect(JSON.stringify([await allEvents(baton.app.store), baton.logLines])).not.toMatch(secrets);
    await baton.stop();
    expect([...onDisk(baton, secrets)]).toEqual([]);
  });

  test('can only read, within its limits, and says what is wrong', async () => {
    const { baton, url, sql } = await shop(
      `${CUSTOMERS}; CREATE FUNCTION wipe() RETURNS int AS 'DELETE FROM customers; SELECT 1' LANGUAGE sql`,
      { BATON_LIMIT_SOURCE_ROWS: '3', BATON_LIMIT_SOURCE_SECONDS: '2' },
    );
    const cases = [
      ['DELETE FROM customers', 'must start with SELECT'],
      ['SELECT 1; DELETE FROM customers', 'syntax error'],
      ['SELECT 1) a; COMMIT; DELETE FROM customers; SELECT * FROM (SELECT 1', 'multiple commands'],
      ['WITH gone AS (DELETE FROM customers RETURNING *) TABLE gone', 'data-modifying'],
      ['SELECT wipe()', 'read-only transaction'],
      ['SELECT generate_series(1, 4)', 'over 3 rows'],
      ['SELECT pg_sleep(60)', 'over 2 s'],
      ['SELECT email, email FROM customers', 'Two columns are called "email"'],
      ['SELECT * FROM custmers', 'relation "custmers" does not exist'],
      ['TABLE customers', 'password authentication failed', url.replace(/:[^:]*@/, ':wrong@')],
      ['TABLE customers', 'no parameters but', `${url}?sslrootcert=ca.pem`],
    ];
    for (const [query, said, other = url] of cases) {
      expect((await baton.refusal(PREVIEW, { input: { url: other, query } })).message).toContain(
        said,
      );
    }
    expect(await sql('TABLE customers')).toHaveLength(2);
  });

  test('is refused at a private address, when it is saved and when it is read', async () => {
    const { baton, url, add, read } = await shop();
    await add();
    baton.env = {};
    await baton.restart();
    const input = { name: 'Other', url, query: 'SELECT 1' };
    const refused = { field: 'url', message: expect.stringContaining('BATON_ALLOW_PRIVATE_URLS') };
    expect(await baton.refusal(CREATE, { input })).toMatchObject(refused);
    expect(await baton.refusal(PREVIEW, { input })).toMatchObject(refused);
    expect((await read()).error).toEqual(refused.message);
  });
});
