import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { findProfile } from '../../src/app/profiles/lookup.ts';
import { decideErasure } from '../../src/domain/identity/erasure.ts';
import { startRefusingSmtp } from '../support/providers/refusing-smtp.ts';
import { startWebhook } from '../support/providers/webhook.ts';
import { ANA, BEN, HOUR, MINUTE, openShop, plan, sendIdsOf } from './shop.ts';

const ERASE = `mutation { eraseProfile(identity: { key: "email", value: "${ANA}" }) { id } }`;

async function openWithWebhook() {
  const shop = await openShop();
  const hook = await startWebhook({ now: () => shop.baton.clock.now() });
  onTestFinished(() => hook.close());
  await shop.baton.createConnection('webhook', hook.settings);
  await shop.launch('notify', { vehicle: { provider: 'webhook', detail: { plan: '{{ plan }}' } } });
  return { ...shop, hook };
}

async function openWithSmtp(answers: Record<string, string | null>) {
  const shop = await openShop();
  const smtp = await startRefusingSmtp(answers);
  onTestFinished(() => smtp.close());
  await shop.baton.createConnection('smtp', smtp.settings);
  await shop.launch('news', {
    vehicle: { provider: 'smtp', detail: { subject: 'Hi', text: 'Hi' } },
  });
  await shop.baton.track(plan(ANA, 'gold'));
  return { ...shop, smtp };
}

/** Runs `before` ahead of each append that starts with this type of event. */
function intercept({ app: { store } }, type: string, before: () => Promise<unknown>) {
  const append = store.append.bind(store);
  store.append = async (stream, expected, events) => {
    if (events[0].type === type) await before();
    return append(stream, expected, events);
  };
}

const statusOfJob = async (baton) =>
  (await baton.graphql('{ jobs(kind: "send") { status } }')).jobs[0].status;

describe('a provider that fails', () => {
  test('a webhook that answers 500, 429, 200 gets three tries with one id', async () => {
    const { baton, hook, sendsOf } = await openWithWebhook();
    hook.failCall(1);
    hook.failCall(2, hook.throttled());
    await baton.track(plan(ANA, 'gold'));

    await baton.runJobs();
    expect(await statusOfJob(baton)).toBe('FAILING');
    await baton.runJobs(2_000);
    await baton.runJobs(29_000);
    expect(hook.calls).toHaveLength(2);
    await baton.runJobs(3_000);

    expect(hook.calls).toHaveLength(3);
    expect(new Set(hook.calls.map(({ headers }) => headers['webhook-id'])).size).toBe(1);
    expect(hook.events).toMatchObject([{ data: { content: { plan: 'gold' } } }]);
    expect(await sendsOf(ANA)).toMatchObject([{ status: 'SENT', attempts: 3 }]);
  });

  test('a message that is refused for good holds nobody up, and is no delivery', async () => {
    const { baton, launch, sendgrid, recipients, sendsOf } = await openShop();
    sendgrid.refuse(ANA);
    await launch('news');
    await baton.track(plan(ANA, 'gold'), plan(BEN, 'gold'));
    await baton.runJobs();
    await baton.runJobs(HOUR);

    expect(recipients()).toEqual([BEN]);
    expect(sendgrid.calls).toHaveLength(2);
    expect(await sendsOf(ANA)).toMatchObject([{ status: 'FAILED' }]);
    expect((await baton.profile(ANA)).fields.deliveries).toBeUndefined();
  });

  test('mails that always fail as if the account were at fault do not starve the others', async () => {
    const { baton, launch, sendgrid, recipients } = await openShop();
    const tenOf = (name) =>
      Array.from({ length: 10 }, (_, n) => plan(`${name}${n}@example.com`, 'gold'));
    sendgrid.failWhen(({ raw }) => raw.includes('barred'), { status: 403 });
    await launch('news');
    await baton.track(...tenOf('barred'));
    for (let round = 0; round < 4; round++) await baton.runJobs(2 * HOUR);

    await baton.track(...tenOf('fine'));
    await baton.runJobs();
    await baton.runJobs(2 * HOUR);
    expect(recipients()).toHaveLength(10);
  });

  test('a revoked key loses no mail', async () => {
    const { baton, launch, sendgrid, recipients } = await openShop();
    sendgrid.failWhen(() => true, { status: 401 });
    await launch('news');
    await baton.track(plan(ANA, 'gold'), plan(BEN, 'gold'));
    await baton.runJobs();
    await baton.runJobs(MINUTE);
    // Once it is failing, it tries one at a time.
    expect(sendgrid.calls).toHaveLength(3);
    expect(await statusOfJob(baton)).toBe('FAILING');

    sendgrid.recover();
    await baton.runJobs(2 * MINUTE);
    expect(recipients()).toEqual([ANA, BEN]);
  });

  test('a mailbox that does not exist is a bounce', async () => {
    const { baton, sendsOf } = await openWithSmtp({ RCPT: '550 5.1.1 No such user' });
    await baton.runJobs();
    const sends = await sendsOf(ANA);
    expect(sends).toMatchObject([{ status: 'FAILED' }]);
    expect(await sendIdsOf(baton, ANA)).toEqual({ bounce: sends[0].id });
    expect((await baton.profile(ANA)).fields['consent.email']).toBe(false);
  });

  test('a greylisted mail is tried again without failing its job', async () => {
    const { baton, sendsOf } = await openWithSmtp({ RCPT: '450 4.2.0 Greylisted' });
    await baton.runJobs();
    await baton.runJobs(2_000);
    expect(await sendsOf(ANA)).toMatchObject([
      { status: 'WAITING', code: 'PROVIDER', attempts: 2 },
    ]);
    expect(await statusOfJob(baton)).toBe('IDLE');
  });
});

describe('an answer that never comes', () => {
  test('a mail whose connection breaks after it is written is not repeated', async () => {
    const { baton, smtp, sendsOf } = await openWithSmtp({ DATA: '354 go on', '.': 'HANG UP' });
    await baton.runJobs();
    await baton.runJobs(HOUR);
    expect(smtp.commands.filter((command) => command === 'DATA')).toHaveLength(1);
    expect(await sendsOf(ANA)).toMatchObject([{ status: 'UNCONFIRMED' }]);
  });

  test('one whose connection breaks before that is tried again', async () => {
    const { baton, sendsOf } = await openWithSmtp({ RCPT: 'HANG UP' });
    await baton.runJobs();
    await baton.runJobs(MINUTE);
    expect(await sendsOf(ANA)).toMatchObject([{ status: 'WAITING', attempts: 2 }]);
  });

  test('a request to SendGrid that breaks off is in doubt, and one that is refused is not', async () => {
    const { baton, launch, sendgrid, sendsOf } = await openShop();
    await launch('news');
    sendgrid.hang();
    await baton.track(plan(ANA, 'gold'));
    const running = baton.runJobs();
    await sendgrid.received(1);
    await sendgrid.close();
    await running;

    await baton.track(plan(BEN, 'gold'));
    await baton.runJobs(MINUTE);
    expect(await sendsOf(ANA)).toMatchObject([{ status: 'UNCONFIRMED', attempts: 1 }]);
    expect(await sendsOf(BEN)).toMatchObject([{ status: 'WAITING', code: 'PROVIDER' }]);
  });

  test.each([
    [504, 'UNCONFIRMED', 1],
    [503, 'SENT', 2],
  ])('after a %i from SendGrid a mail ends as %s', async (status, ending, calls) => {
    const { baton, launch, sendgrid, sendsOf } = await openShop();
    await launch('news');
    sendgrid.failCall(1, { status });
    await baton.track(plan(ANA, 'gold'));
    await baton.runJobs();
    await baton.runJobs(HOUR);

    expect(await sendsOf(ANA)).toMatchObject([{ status: ending }]);
    expect(sendgrid.calls).toHaveLength(calls);
  });

  test('a crash between claim and record repeats a webhook under its id, and no mail', async () => {
    const { baton, hook, launch, recipients, sendsOf } = await openWithWebhook();
    await launch('news');
    await baton.track(plan(ANA, 'gold'));
    intercept(baton, 'SendAccepted', () => Promise.reject(new Error('The power went out.')));
    await baton.runJobs();
    await baton.restart();
    await baton.runJobs(3 * MINUTE);
    await baton.runJobs(HOUR);

    expect(recipients()).toEqual([ANA]);
    expect(hook.events.map(({ id }) => id)).toEqual([hook.events[0].id, hook.events[0].id]);
    expect((await sendsOf(ANA)).map(({ status }) => status)).toEqual(['SENT', 'UNCONFIRMED']);
    expect((await baton.profile(ANA)).fields.deliveries).toEqual({ news: 1, notify: 1 });
  });
});

test('a rebuild calls no provider, repeats nothing, and keeps what was waiting', async () => {
  const { baton, launch, hook, sendgrid, subjectsTo, sendsOf } = await openWithWebhook();
  await launch('now', { cap: { count: 9 } });
  await launch('later', { waitMinutes: 120 });
  await baton.track(plan(ANA, 'gold'), plan(BEN, 'gold'));
  await baton.runJobs();
  await baton.track(plan(BEN, null));
  await baton.runJobs(MINUTE);
  const before = [await sendsOf(ANA), await sendsOf(BEN)];

  await baton.rebuild();
  await baton.runJobs(HOUR);
  expect([await sendsOf(ANA), await sendsOf(BEN)]).toEqual(before);
  expect([sendgrid.calls.length, hook.calls.length]).toEqual([2, 2]);

  await baton.runJobs(HOUR);
  expect([subjectsTo(ANA), subjectsTo(BEN)]).toEqual([['now', 'later'], ['now']]);
});

describe('erasure', () => {
  const filesWith = ({ dataDir }, text: string) =>
    readdirSync(dataDir).filter((name) => readFileSync(path.join(dataDir, name)).includes(text));

  test('leaves no address or record, and ends what was waiting', async () => {
    const { baton, launch, subjectsTo } = await openShop();
    await launch('now');
    await launch('later', { waitMinutes: 60 });
    await baton.track(plan(ANA, 'gold'), plan(BEN, 'gold'));
    await baton.runJobs();
    await baton.graphql(ERASE);
    await baton.runJobs(HOUR);

    expect(subjectsTo(ANA)).toEqual(['now']);
    const { experience } = await baton.graphql(
      '{ experience(id: "now") { sends { totalCount nodes { address } } } }',
    );
    expect(experience.sends).toEqual({ totalCount: 1, nodes: [{ address: BEN }] });
    await baton.stop();
    expect(filesWith(baton, BEN)).not.toEqual([]);
    expect(filesWith(baton, ANA)).toEqual([]);
  });

  test('that lands just before a claim stops the mail, and takes the claim too', async () => {
    const { baton, launch, sendgrid } = await openShop();
    await launch('now');
    await baton.track(plan(ANA, 'gold'));
    // Only the erasure's fact, as from a node that has yet to delete the streams.
    const profile = findProfile(baton.app, { key: 'email', value: ANA });
    const data = decideErasure(baton.app.models.profiles.people, profile, []);
    const erased = { type: 'ProfileErased', subject: 'elsewhere', data } as const;
    intercept(baton, 'SendClaimed', () =>
      baton.app.journal.append('erasures', 'any', [erased], 'a'),
    );
    await baton.runJobs();
    await baton.runJobs(MINUTE);

    expect(sendgrid.calls).toEqual([]);
    await baton.stop();
    expect(filesWith(baton, ANA)).toEqual([]);
  });
});

test("an experience's sends are paged newest first, and by status", async () => {
  const { baton, launch } = await openShop();
  await launch('news');
  for (const name of ['a', 'b', 'c']) {
    await baton.track(plan(`${name}@example.com`, 'gold'));
    await baton.runJobs();
  }
  const page = async (args: string) => {
    const fields = 'totalCount pageInfo { hasNextPage endCursor } nodes { address profile { id } }';
    return (await baton.graphql(`{ experience(id: "news") { sends(${args}) { ${fields} } } }`))
      .experience.sends;
  };

  const first = await page('first: 2, status: SENT');
  const rest = await page(`after: "${first.pageInfo.endCursor}"`);
  expect([...first.nodes, ...rest.nodes].map(({ address }) => address[0])).toEqual(['c', 'b', 'a']);
  expect([first.pageInfo.hasNextPage, rest.pageInfo.hasNextPage]).toEqual([true, false]);
  expect((await page('status: SKIPPED')).totalCount).toBe(0);
});
