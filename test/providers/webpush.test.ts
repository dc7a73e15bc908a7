import { expect, test } from 'vitest';
import { generateVAPIDKeys } from 'web-push';
import { checkConnectionSettings } from '../../src/providers/settings.ts';
import { webpush } from '../../src/providers/webpush/webpush.ts';
import { startPushService } from '../support/providers/push-service.ts';
import { closing, contextFor, failureOf, message } from './harness.ts';

const subject = 'mailto:shop@example.com';
const connect = (input) => checkConnectionSettings(webpush, input, contextFor({}).network);

async function setUp(options = {}) {
  const service = closing(await startPushService());
  const settings: any = await connect({ subject });
  const context = contextFor(settings, options);
  const own = service.subscribe(settings.publicKey);
  const push = (content: any = { title: 'Hi' }, subscription: any = own) =>
    webpush.send.deliver(context, message(content, { subscription }));
  return { service, subscription: own, push };
}

test('the browser can decrypt a notification, and a repeat replaces it', async () => {
  const { service, push } = await setUp();
  const content = { title: 'Hei på deg', url: 'https://example.com/', ttlHours: 2 };
  await push(content);
  await push(content);

  const [first, second] = service.notifications;
  const { topic, ttl } = service.calls[0].headers;
  expect(first.payload).toEqual({ title: 'Hei på deg', url: 'https://example.com/', tag: topic });
  expect(second).toEqual(first);
  expect(ttl).toBe('7200');
});

test('keeps the keys that it is given, if they are a pair', async () => {
  const keys = generateVAPIDKeys();
  expect(await connect({ subject, ...keys })).toEqual({ subject, ...keys });

  await expect(
    connect({ subject, ...keys, publicKey: generateVAPIDKeys().publicKey }),
  ).rejects.toThrow(/pair/);
  await expect(connect({ subject, publicKey: keys.publicKey })).rejects.toThrow(/pair/);
});

test('a subscription that ended, never was or cannot be read is gone', async () => {
  const { service, subscription, push } = await setUp();
  service.unsubscribe(subscription.endpoint);
  const unknown = { ...subscription, endpoint: `${service.url}/unknown` };
  const broken = { ...subscription, keys: { ...subscription.keys, p256dh: 'A'.repeat(87) } };

  for (const target of [subscription, unknown, broken, null]) {
    expect(await failureOf(push(undefined, target))).toMatchObject({
      addressGone: true,
      retryable: false,
    });
  }
});

test('a VAPID fault or a busy service keeps the subscription', async () => {
  const { service, push } = await setUp();
  const foreign = service.subscribe(generateVAPIDKeys().publicKey);
  expect(await failureOf(push(undefined, foreign))).toMatchObject({
    addressGone: false,
    retryable: false,
  });

  service.failCall(1, { status: 429, headers: { 'retry-after': 'Mon, 01 Mar 2027 12:01:00 GMT' } });
  expect(await failureOf(push())).toMatchObject({ addressGone: false, retryAfterMs: 60_000 });
});

test('the largest payload fits, and one byte more is not sent', async () => {
  const { service, push } = await setUp();
  const room = 3_993 - JSON.stringify({ title: '', tag: 'x'.repeat(32) }).length;

  await push({ title: 'x'.repeat(room) });
  expect((await failureOf(push({ title: 'x'.repeat(room + 1) }))).message).toMatch(/3993 bytes/);
  expect(service.calls.map(({ raw }) => raw.length)).toEqual([4_096]);
});

test("a visitor's endpoint passes the address guard", async () => {
  const { service, push } = await setUp({ allowPrivate: false });
  expect((await failureOf(push())).message).toMatch(/private/);
  expect(service.calls).toEqual([]);
});

test.each([
  'mailto:me@localhost',
  'mailto:me@shop.local',
  'mailto: <me@example.com>',
  'https://localhost:4000',
  'https://shop.localhost',
  'https://127.0.0.1',
  'https://[::1]',
])('the contact %s is refused, as Apple would', async (contact) => {
  await expect(connect({ subject: contact })).rejects.toThrow(/subject: Apple refuses/);
});

test('a stored connection with such a contact fails its test, and still sends', async () => {
  const service = closing(await startPushService());
  const settings: any = await connect({ subject: 'https://shop.example.com/contact' });
  const context = contextFor({ ...settings, subject: 'mailto:me@localhost' });
  const subscription = service.subscribe(settings.publicKey);

  await expect(webpush.connection.test(context)).rejects.toThrow('Apple refuses');
  const sent = await webpush.send.deliver(context, message({ title: 'Hi' }, { subscription }));
  expect(sent.reply).toContain('201');
});
