import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { holdNext, twoNodes } from '../people/support.ts';
import { erase } from '../profiles/support.ts';
import { browserOf } from '../strangers/support.ts';
import type { BatonOptions } from '../support/baton.ts';
import { identityOf } from '../support/client.ts';
import {
  freshAddress,
  hasMailpit,
  mailpitSettings,
  mailsTo,
  NEEDS_MAILPIT,
} from '../support/providers/mailpit.ts';
import { startWebhook } from '../support/providers/webhook.ts';
import { postgres } from '../support/stores.ts';
import { ANA, BEN, DAY, MINUTE, openShop, plan } from './shop.ts';

const CREATE = `mutation ($input: CreateTransactionalInput!) {
  createTransactional(input: $input) { id }
}`;
const SEND = `mutation ($input: SendTransactionalInput!) {
  sendTransactional(input: $input) { id status }
}`;

const RECEIPT = {
  subject: 'Order {{ data.id }}',
  html: '{{ firstName }}{% for line in data.lines %}<p>{{ line }}</p>{% endfor %}<a href="https://shop.example/o">Order</a>',
  from: 'shop@example.com',
};

const callTo = (who, more: object = {}) => ({
  input: { message: 'receipt', identity: identityOf(who), data: { id: 'A1' }, ...more },
});

async function shopWithReceipt(options?: BatonOptions) {
  const shop = await openShop(options);
  const { baton } = shop;
  const create = (name: string, vehicle: object) =>
    baton.graphql(CREATE, { input: { name, vehicle } });
  await create('Receipt', { provider: 'sendgrid', detail: RECEIPT });

  const queue = async (who, more?: object) =>
    (await baton.graphql(SEND, callTo(who, more))).sendTransactional;
  return {
    ...shop,
    create,
    queue,
    async send(who, more?: object) {
      const send = await queue(who, more);
      await baton.runJobs();
      return send;
    },
  };
}

test.skipIf(!hasMailpit)(`an INGEST key sends a real mail (${NEEDS_MAILPIT})`, async () => {
  const { baton, create } = await shopWithReceipt({ env: { BATON_PUBLIC_URL: undefined } });
  await baton.createConnection('smtp', mailpitSettings());
  await create('Paid', { provider: 'smtp', detail: RECEIPT });
  const [ingest, email] = [await baton.as('INGEST'), freshAddress()];
  const data = { id: 'A1\r\nBcc: x@example.com', lines: ['<b>Tent</b>', '{{ email }}'] };
  const post = () =>
    ingest.fetch('/transactional/paid', {
      method: 'POST',
      headers: { 'content-type': 'application/json', 'idempotency-key': 'order-A1' },
      body: JSON.stringify({ identity: identityOf(email), data }),
    });

  const first = await post();
  const { id } = await first.json();
  await baton.runJobs();
  expect([first.status, await (await post()).json()]).toEqual([202, { id, status: 'SENT' }]);

  const mails = await mailsTo(email);
  expect(mails).toMatchObject([{ Subject: 'Order A1 Bcc: x@example.com', Bcc: [] }]);
  expect(mails[0].HTML.trim()).toBe(
    '<p>&lt;b&gt;Tent&lt;/b&gt;</p><p>{{ email }}</p><a href="https://shop.example/o">Order</a>',
  );
  expect(mails[0].headers).not.toHaveProperty('List-Unsubscribe');
  expect((await baton.profile(email)).fields.email).toBe(email);
});

test('opt-outs, caps, quiet hours, imports and limits neither stop it nor feel it', async () => {
  const { baton, send, settings, sendgrid, startImport, launch, subjectsTo } =
    await shopWithReceipt();
  await settings({
    channelCaps: [{ channel: 'email', count: 1, hours: 24 }],
    quietHours: { from: '11:00', until: '14:00' },
  });
  await baton.track({ event: 'identify', email: ANA, profile: { consent: { email: false } } });
  const running = await startImport();
  await running.rows(plan(ANA, 'gold'));
  for (const who of [ANA, ANA, BEN]) await send(who);
  expect(subjectsTo(ANA)).toEqual(['Order A1', 'Order A1']);

  await settings({ quietHours: null });
  await baton.track(plan(BEN, 'gold'));
  await launch('news');
  await baton.runJobs();
  expect(subjectsTo(BEN)).toEqual(['Order A1', 'news']);

  await baton.graphql(
    'mutation ($s: JSON!) { updateConnection(id: "sendgrid", input: { settings: $s }) { id } }',
    { s: { ...sendgrid.settings, dailyLimit: 1 } },
  );
  await send(BEN);
  expect(subjectsTo(BEN)).toHaveLength(3);
});

test("marketing's failure on the same connection does not hold it", async () => {
  const { baton, send, sendgrid, launch, subjectsTo } = await shopWithReceipt();
  sendgrid.failWhen(({ raw }) => raw.includes('news'), { status: 503 });
  await baton.track(plan(ANA, 'gold'));
  await launch('news');
  await baton.runJobs();
  await send(ANA);
  expect(subjectsTo(ANA)).toEqual(['Order A1']);
});

test("one that keeps failing holds up no other, and expires whatever marketing's line does", async () => {
  const { baton, send, create, sendgrid, launch, subjectsTo, sendsOf } = await shopWithReceipt();
  await baton.graphql(
    'mutation ($s: JSON!) { updateConnection(id: "sendgrid", input: { settings: $s }) { id } }',
    { s: { ...sendgrid.settings, ratePerSecond: 1 } },
  );
  await create('Bad', { provider: 'sendgrid', detail: { ...RECEIPT, subject: 'unverified' } });
  sendgrid.failWhen(({ raw }) => raw.includes('unverified'), { status: 403 });
  await send(ANA, { message: 'bad' });
  for (let tries = 0; tries < 10; tries++) await baton.runJobs(10 * MINUTE);

  await baton.clock.advance(1);
  await send(BEN);
  expect(subjectsTo(BEN)).toEqual(['Order A1']);

  await launch('news');
  for (let day = 0; day < 3; day++) {
    await baton.track(plan(`${day}@example.com`, 'gold'));
    await baton.runJobs(DAY);
  }
  expect(await sendsOf(ANA)).toMatchObject([{ code: 'EXPIRED' }]);
});

test('one whose provider is slow to answer holds up no later one', async () => {
  const { baton, queue, sendgrid, subjectsTo } = await shopWithReceipt();
  await queue(ANA);
  const hold = holdNext(baton, 'SendAccepted');
  const running = baton.runJobs();
  await hold.arrived;

  await queue(BEN);
  await sendgrid.received(2);
  expect(subjectsTo(BEN)).toEqual(['Order A1']);
  hold.release();
  await running;
});

test('a hard bounce stops it, and it brings back nobody who was erased', async () => {
  const { baton, send, sendsOf, recipients } = await shopWithReceipt();
  await baton.track({ event: 'bounce', email: ANA });
  await send(ANA);
  expect(await sendsOf(ANA)).toMatchObject([{ status: 'SKIPPED', code: 'BOUNCED' }]);

  const keyed = { idempotencyKey: 'A1' };
  await send(BEN, keyed);
  await erase(baton, BEN);
  await baton.clock.advance(MINUTE);
  expect((await baton.refusal(SEND, callTo(BEN, keyed))).message).toContain('was erased');
  expect([recipients(), await baton.profile(BEN)]).toEqual([[BEN], null]);
});

test('its data is on no screen, and an erasure takes it and the message along', async () => {
  const { baton, queue, recipients } = await shopWithReceipt();
  await queue(ANA, { data: { id: 'A1', token: 'reset-8d1f' }, idempotencyKey: `for ${ANA}` });
  const { profile } = await baton.graphql(
    'query ($who: IdentityInput!) { profile(identity: $who) { timeline { nodes { type data } } } }',
    { who: identityOf(ANA) },
  );
  expect(profile.timeline.nodes.map(({ type }) => type)).toContain('SendQueued');
  expect(JSON.stringify(profile)).not.toContain('reset-8d1f');

  await erase(baton, ANA);
  await baton.runJobs(MINUTE);
  await baton.stop();
  const files = readdirSync(baton.dataDir).map((name) => path.join(baton.dataDir, name));
  const disk = Buffer.concat(files.map((file) => readFileSync(file)));
  expect(['reset-8d1f', ANA, 'Receipt'].map((text) => disk.includes(text))).toEqual([
    false,
    false,
    true,
  ]);
  expect(recipients()).toEqual([]);
});

test('it goes to the address that the call names, and to the current one for a user id', async () => {
  const { baton, send, sendgrid } = await shopWithReceipt();
  await baton.track({ event: 'identify', userId: 'ana', email: 'old@example.com' });
  await baton.clock.advance(MINUTE);
  await baton.track({ event: 'identify', userId: 'ana', email: ANA });
  for (const who of ['Old@Example.com', 'ana']) await send(who);

  const to = sendgrid.mails.map(({ personalizations }) => personalizations[0].to[0].email);
  expect(to).toEqual(['old@example.com', ANA]);
});

test("a stranger's address on a user id gets nothing", async () => {
  const { baton, recipients } = await shopWithReceipt();
  await browserOf(baton, 'c1').send({ event: 'identify', userId: 'ana', email: 'eve@example.com' });
  expect((await baton.refusal(SEND, callTo('ana'))).message).toBe(
    'The person has no email address.',
  );
  await baton.runJobs();
  expect(recipients()).toEqual([]);
});

describe('an idempotency key', () => {
  test('sends once, across a restart and a rebuild, and serves each message', async () => {
    const { baton, create, queue, send, subjectsTo } = await shopWithReceipt();
    await create('Shipped', { provider: 'sendgrid', detail: { ...RECEIPT, subject: 'Shipped' } });
    const keyed = { idempotencyKey: 'A1' };

    const atOnce = await Promise.all([1, 2, 3].map(() => queue(ANA, keyed)));
    await baton.restart();
    await baton.runJobs();
    await baton.rebuild();
    const later = await send(ANA, { ...keyed, data: { id: 'changed' } });
    await send(ANA, { ...keyed, message: 'shipped' });

    expect(new Set([...atOnce, later].map(({ id }) => id)).size).toBe(1);
    expect(subjectsTo(ANA)).toEqual(['Order A1', 'Shipped']);
    expect(await baton.refusal(SEND, callTo(BEN, keyed))).toMatchObject({ code: 'CONFLICT' });
  });

  test.skipIf(postgres.skipReason)('holds when two nodes get the call at once', async () => {
    const nodes = await twoNodes(postgres, { BATON_ALLOW_PRIVATE_URLS: '1' });
    const hook = await startWebhook({ now: () => nodes[0].clock.now() });
    onTestFinished(() => hook.close());
    await nodes[0].createConnection('webhook', hook.settings);
    const vehicle = { provider: 'webhook', detail: { order: '{{ data.id }}' } };
    await nodes[0].graphql(CREATE, { input: { name: 'Receipt', vehicle } });

    const call = callTo(ANA, { idempotencyKey: 'A1' });
    const answers = await Promise.all(nodes.map((node) => node.graphql(SEND, call)));
    for (const node of nodes) await node.runJobs();
    expect(answers[0].sendTransactional.id).toBe(answers[1].sendTransactional.id);
    expect(hook.events).toHaveLength(1);
  });
});

test('a bad call gets an error that names the cause, and queues nothing', async () => {
  const env = { BATON_LIMIT_MESSAGE_DATA_BYTES: '100' };
  const { baton, create, launch, recipients } = await shopWithReceipt({ env });
  await launch('news');
  await create('Bare', { provider: 'sendgrid', detail: { ...RECEIPT, subject: '{{ data.s }}' } });
  await baton.track({ event: 'identify', userId: 'no-address' });

  const cases = [
    [callTo(ANA, { data: ['A1'] }), 'data', 'must be a JSON object'],
    [callTo(ANA, { data: { id: 'x'.repeat(100) } }), 'data', 'over 100 bytes'],
    [callTo(ANA, { data: { orderId: 2 ** 60 } }), 'data.orderId', 'Send it as text'],
    [callTo(ANA, { message: 'bare' }), 'data', 'needs a subject'],
    [callTo(ANA, { message: 'news' }), 'message', 'not a transactional message'],
    [callTo(ANA, { message: 'nothing' }), 'message', 'nothing'],
    [callTo(ANA, { idempotencyKey: '' }), 'idempotencyKey', '1 to 255'],
    [callTo(`${ANA}, ${BEN}`), 'identity.value', 'one email address'],
    [callTo('nobody'), 'identity', 'no profile'],
    [callTo('no-address'), 'identity', 'no email address'],
  ] as const;
  for (const [call, field, cause] of cases) {
    const message = expect.stringContaining(cause);
    expect(await baton.refusal(SEND, call)).toMatchObject({ field, message });
  }

  const response = await baton.fetch('/transactional/receipt', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ to: ANA }),
  });
  expect([response.status, (await response.json()).error.field]).toEqual([400, 'identity']);
  // As curl sends it, unless it is told otherwise.
  const asForm = await baton.fetch('/transactional/receipt', {
    method: 'POST',
    headers: { 'content-type': 'application/x-www-form-urlencoded' },
    body: JSON.stringify({ identity: identityOf(ANA) }),
  });
  expect((await asForm.json()).error.message).toMatch(/Content-Type.*application\/json/);
  await baton.runJobs();
  expect([recipients(), await baton.profile(ANA)]).toEqual([[], null]);
});

test('a key that may only send learns nothing of the person', async () => {
  const { baton, send } = await shopWithReceipt();
  await baton.track({ event: 'identify', userId: 'ana', email: ANA });
  const call = callTo('ana', { idempotencyKey: 'A1' });
  await send('ana', call.input);

  const ingest = await baton.as('INGEST');
  for (const field of ['profile { id }', 'experience { id }', 'address', 'subject', 'grounds']) {
    const refusal = await ingest.refusal(SEND.replace('status', field), call);
    expect(refusal.code, field).toBe('FORBIDDEN');
  }
});

test('a message must be complete, and what waits for a deleted one is skipped', async () => {
  const { baton, queue, sendsOf } = await shopWithReceipt();
  const input = { name: 'Empty', vehicle: { provider: 'sendgrid', detail: { text: 'Hi' } } };
  expect(await baton.refusal(CREATE, { input })).toMatchObject({ field: 'vehicle.detail.subject' });

  const { previewMessage } = await baton.graphql(
    '{ previewMessage(experience: "receipt", data: { id: "B2" }) { subject content } }',
  );
  expect(previewMessage.subject).toBe('Order B2');
  expect(previewMessage.content.html).not.toContain('nsubscribe');

  await queue(ANA);
  await baton.graphql('mutation { deleteExperience(id: "receipt") { id } }');
  await baton.runJobs();
  expect(await sendsOf(ANA)).toMatchObject([{ status: 'SKIPPED', code: 'CANCELLED' }]);
});

test('a call whose link would be emptied is refused', async () => {
  const { baton, recipients } = await openShop();
  const detail = { ...RECEIPT, html: '<a href="{{ data.url }}">Reset</a>' };
  await baton.graphql(CREATE, {
    input: { name: 'receipt', vehicle: { provider: 'sendgrid', detail } },
  });

  expect(await baton.refusal(SEND, callTo(ANA, { data: { url: 'myapp://reset' } }))).toMatchObject({
    field: 'data',
    message: expect.stringContaining('not allowed there (myapp:)'),
  });
  await baton.graphql(SEND, callTo(BEN, { data: { url: 'https://shop.example/reset' } }));
  await baton.runJobs();
  expect(recipients()).toEqual([BEN]);
});
