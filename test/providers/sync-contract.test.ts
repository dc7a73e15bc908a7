import { describe, expect, test } from 'vitest';
import { PROVIDERS, providerOf } from '../../src/providers/registry.ts';
import { startMailchimp } from '../support/providers/mailchimp.ts';
import { startMeta } from '../support/providers/meta.ts';
import { startSendGrid } from '../support/providers/sendgrid.ts';
import { startWebhook } from '../support/providers/webhook.ts';
import { closing, contextFor, failureOf, member, NOON, syncing } from './harness.ts';

const CASES = [
  { slug: 'mailchimp', start: startMailchimp, credential: 'apiKey', waitMs: undefined },
  { slug: 'sendgrid', start: startSendGrid, credential: 'apiKey', waitMs: 42_000 },
  { slug: 'meta', start: startMeta, credential: 'accessToken', waitMs: 420_000 },
  { slug: 'webhook', start: startWebhook, credential: 'secret', waitMs: 30_000 },
];

const people = (count: number) => Array.from({ length: count }, (_, n) => member(`p${n}`));

test('the contract covers every provider that syncs', () => {
  const slugs = PROVIDERS.filter(({ sync }) => sync).map(({ slug }) => slug);
  expect(CASES.map(({ slug }) => slug)).toEqual(slugs);
});

describe.each(CASES)('$slug', ({ slug, start, credential, waitMs }) => {
  const provider: any = providerOf(slug);

  async function setUp() {
    const mock = closing(await start({ now: () => NOON }));
    const context: any = contextFor(mock.settings);
    const present = (members) => members.map(({ identifiers }) => mock.has(identifiers.email));
    return { mock, context, present, ...(await syncing(provider, context)) };
  }

  test('preparing again finds the same list, and another audience gets its own', async () => {
    const { context, list } = await setUp();
    const namesake = { audience: { id: 'a2', slug: 'vip_2', name: 'VIP' } };

    expect((await syncing(provider, context)).list).toEqual(list);
    expect((await syncing(provider, context, namesake)).list).not.toEqual(list);
    expect(JSON.stringify(list)).not.toContain(context.settings[credential]);
  });

  test('adds, and removes by the receipt alone; doing either twice is harmless', async () => {
    const { add, remove, outcomes, present } = await setUp();
    const three = people(3);

    await add(three);
    expect(await add(three)).toEqual(['accepted', 'accepted', 'accepted']);
    expect(present(three)).toEqual([true, true, true]);

    const accepted = outcomes.get('p1');
    await remove(['p1']);
    outcomes.set('p1', accepted);
    expect(await remove(['p1'])).toEqual(['removed']);
    expect(present(three)).toEqual([true, false, true]);
  });

  test('takes more people than fit in a batch, both ways', async () => {
    const { add, remove, present } = await setUp();
    const many = people(provider.sync.batchSize + 1);

    await add(many);
    expect(present(many)).not.toContain(false);

    await remove(many.map(({ profileId }) => profileId));
    expect(present(many)).not.toContain(true);
  });

  test('the third of five is refused with a reason, and the other four arrive', async () => {
    const { mock, add, outcomes, present } = await setUp();
    const five = people(5);
    mock.refuse('p2@example.com');

    expect(await add(five)).toEqual(['accepted', 'accepted', 'refused', 'accepted', 'accepted']);
    expect(present(five)).toEqual([true, true, false, true, true]);
    expect(outcomes.get('p2').reason).toMatch(/^[^@]{10,}$/);
  });

  test('two profiles may share an address', async () => {
    const { add } = await setUp();
    const twin = member('ana', { profileId: 'twin' });
    expect(await add([member('ana'), twin])).toEqual(['accepted', 'accepted']);
  });

  test('whichever call fails, nobody is accepted falsely and a retry gets the rest', async () => {
    const ten = people(10);
    const clean = await setUp();
    const before = clean.mock.calls.length;
    await clean.add(ten);

    for (let nth = 1; nth <= clean.mock.calls.length - before; nth++) {
      const { mock, add, outcomes, present } = await setUp();
      const isDone = ({ profileId }) => outcomes.get(profileId)?.status === 'accepted';
      mock.failCall(nth, { status: 503 });

      expect(await failureOf(add(ten))).toMatchObject({ retryable: true });
      expect(present(ten.filter(isDone))).not.toContain(false);

      await add(ten.filter((person) => !isDone(person)));
      expect(present(ten)).not.toContain(false);
    }
  });

  test("throttling is retryable, with the provider's own wait", async () => {
    const { mock, add } = await setUp();
    mock.failCall(1, mock.throttled());
    expect(await failureOf(add(people(1)))).toMatchObject({
      retryable: true,
      retryAfterMs: waitMs,
    });
  });

  test('a call that hangs can be cancelled', async () => {
    const { mock, context, add } = await setUp();
    const cancel = new AbortController();
    context.signal = cancel.signal;
    mock.hang();

    const arrived = mock.received(mock.calls.length + 1);
    const failure = failureOf(add(people(1)));
    await arrived;
    cancel.abort();
    expect(await failure).toMatchObject({
      retryable: true,
      message: expect.stringMatching(/cancelled/),
    });
  });

  test('a wrong credential fails the call, refuses nobody and is not quoted', async () => {
    const { context, add, outcomes } = await setUp();
    await expect(provider.connection.test(context)).resolves.toMatch(/accepted|204/);
    context.settings = { ...context.settings, [credential]: 'wrong-credential' };

    for (const attempt of [() => add(people(2)), () => provider.connection.test(context)]) {
      const { message } = await failureOf(attempt());
      expect(message).toMatch(/answered 40[01]/);
      expect(message).not.toContain('wrong-credential');
    }
    expect(outcomes.size).toBe(0);
  });

  test('the address guard keeps it from the loopback mock', async () => {
    const mock = closing(await start());
    const guarded = contextFor(mock.settings, { allowPrivate: false });

    expect((await failureOf(provider.connection.test(guarded))).message).toMatch(/private/);
    expect(mock.calls).toEqual([]);
  });

  // A webhook needs neither a reply body nor an address.
  if (slug === 'webhook') return;

  test('an empty reply is not taken for success', async () => {
    const { mock, add, outcomes } = await setUp();
    mock.failCall(1, { status: 200 });

    expect(await failureOf(add(people(1)))).toMatchObject({ retryable: true });
    expect(outcomes.size).toBe(0);
  });

  test('someone with no address is refused', async () => {
    const { add } = await setUp();
    const nameless = member('x', { identifiers: { userId: '7' } });
    expect(await add([nameless, member('ana')])).toEqual(['refused', 'accepted']);
  });
});
