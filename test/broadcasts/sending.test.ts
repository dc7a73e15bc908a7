import { describe, expect, onTestFinished, test } from 'vitest';
import { holdNext } from '../people/support.ts';
import { erase } from '../profiles/support.ts';
import { ANA, BEN, DAY, HOUR, MINUTE, plan } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';
import {
  freshAddress,
  hasMailpit,
  mailpitSettings,
  mailsTo,
  NEEDS_MAILPIT,
} from '../support/providers/mailpit.ts';
import { postgres } from '../support/stores.ts';
import { addresses, shopOf, UPDATE, variant } from './support.ts';

const OPTED_OUT = { consent: { email: false }, plan: 'gold' };
const REACH = '{ broadcast(id: "news") { reach { standing count examples { fields } } } }';

test('the record tells a bounce from an opt-out', async () => {
  const { baton, broadcast, sendsOf } = await shopOf([ANA]);
  await baton.track(
    { event: 'bounce', email: ANA },
    { event: 'identify', email: BEN, profile: OPTED_OUT },
  );
  await broadcast();

  expect([...(await sendsOf(ANA)), ...(await sendsOf(BEN))]).toMatchObject([
    { code: 'NO_CONSENT', reason: expect.stringContaining('mailbox does not exist') },
    { code: 'NO_CONSENT', reason: expect.stringContaining('opted out') },
  ]);
});

test('it goes once to whoever is in the audience, as its reach said', async () => {
  const { baton, draft, act, standing, recipients, sendsOf } = await shopOf([ANA]);
  await baton.track(
    { event: 'identify', email: BEN, profile: OPTED_OUT },
    { event: 'identify', userId: 'no-address', profile: { plan: 'gold' } },
    plan('silver@example.com', 'silver'),
  );
  await draft();
  await baton.runJobs();
  expect(recipients()).toEqual([]);
  expect((await baton.graphql(REACH)).broadcast.reach).toMatchObject([
    { standing: 'REACHABLE', count: 1, examples: [{ fields: { email: ANA } }] },
    { standing: 'NO_CONSENT', count: 1, examples: [{ fields: { email: BEN } }] },
    { standing: 'NO_ADDRESS', count: 1 },
    { standing: 'LEFT_OUT', count: 0 },
  ]);

  await act('start');
  await baton.runJobs();
  await baton.track(plan('late@example.com', 'gold'));
  await act('start');
  await baton.rebuild();
  await baton.runJobs(DAY);

  expect(recipients()).toEqual([ANA]);
  expect(await standing()).toMatchObject({
    status: 'SENT',
    occurrences: [{ inAudience: 3, noAddress: 1, progress: { sent: 1, skipped: 1, inLine: 0 } }],
  });
  expect(await sendsOf(BEN)).toMatchObject([
    { code: 'NO_CONSENT', trigger: { cause: 'BROADCAST' } },
  ]);
  const { broadcast } = await baton.graphql('{ broadcast(id: "news") { results { delivered } } }');
  expect(broadcast.results.delivered).toBe(1);
});

test('quiet hours, caps and a late opt-out apply, and leaving the audience does not', async () => {
  const [capped, leaves, optsOut] = addresses(3);
  const shop = await shopOf([capped]);
  const { baton, settings, subjectsTo } = shop;
  await settings({ channelCaps: [{ channel: 'email', count: 1, hours: 24 }] });
  await shop.broadcast({ name: 'Earlier', variants: [variant('Earlier')] });
  await baton.track(plan(leaves, 'gold'), plan(optsOut, 'gold'));
  await settings({ quietHours: { from: '11:00', until: '14:00' } });
  await shop.broadcast();
  expect((await shop.standing()).occurrences[0].progress).toMatchObject({ held: 3, sent: 0 });

  await baton.track(plan(leaves, 'none'), {
    event: 'identify',
    email: optsOut,
    profile: OPTED_OUT,
  });
  await baton.runJobs(2 * HOUR);
  expect([capped, leaves, optsOut].map(subjectsTo)).toEqual([['Earlier'], ['A'], []]);
  await baton.runJobs(DAY);
  expect(subjectsTo(capped)).toEqual(['Earlier', 'A']);

  // No cap counts a broadcast by itself, so a profile keeps no exposure for each.
  const { facts } = baton.app.models.profiles.people.profile(0);
  expect([...facts.get('exposure').entries.keys()]).toEqual(['channel:email']);
});

test('two profiles that merge get one mail, and an erased person none', async () => {
  const { baton, broadcast, settings, recipients, standing } = await shopOf([ANA, BEN]);
  await baton.track(plan('ana@example.org', 'gold', { userId: 'ana' }));
  await settings({ quietHours: { from: '11:00', until: '14:00' } });
  await broadcast();
  await baton.clock.advance(MINUTE);
  await baton.track({ event: 'identify', userId: 'ana', email: ANA });
  await erase(baton, BEN);
  await baton.runJobs(2 * HOUR);

  expect(recipients()).toEqual([ANA]);
  expect((await standing()).status).toBe('SENT');
});

test('a start that would set off too many sends needs confirming', async () => {
  const env = { BATON_LIMIT_UNCONFIRMED_SENDS: '2' };
  const { baton, draft, recipients } = await shopOf(addresses(3), { env });
  await draft();
  expect(await baton.refusal('mutation { startBroadcast(id: "news") { id } }')).toMatchObject({
    code: 'LIMIT_EXCEEDED',
    count: 3,
  });
  await baton.graphql('mutation { startBroadcast(id: "news", confirm: true) { id } }');
  await baton.runJobs();
  expect(recipients()).toHaveLength(3);
});

test('it waits for an import that is filling its audience, and for no other', async () => {
  const { baton, broadcast, startImport, standing, whoGot } = await shopOf([ANA]);
  const running = await startImport();
  await running.rows(plan('silver@example.com', 'silver'));
  await broadcast({ name: 'Other', variants: [variant('Other')] });
  expect(whoGot('Other')).toEqual([ANA]);

  await running.rows(plan(BEN, 'gold'));
  await broadcast();
  expect((await standing()).trouble.reason).toContain('unfinished import');
  await running.rows(plan('cleo@example.com', 'gold'));
  await running.finish('id');
  await baton.runJobs();
  expect(whoGot('A')).toEqual([ANA, BEN, 'cleo@example.com']);
});

test('a stop halfway through queuing loses and repeats nobody', async () => {
  const everyone = addresses(150);
  const { baton, draft, act, recipients, standing } = await shopOf(everyone);
  await draft();
  await act('start');

  const hold = holdNext(baton, 'SendQueued');
  const running = baton.runJobs();
  await hold.arrived;
  const { jobs } = await baton.graphql('{ jobs(kind: "broadcast") { id } }');
  await baton.graphql(`mutation { cancelJob(id: "${jobs[0].id}") { id } }`);
  hold.release();
  await running;
  expect(recipients().length).toBeLessThan(everyone.length);

  await baton.track(plan('newcomer@example.com', 'gold'));
  await baton.rebuild();
  await baton.graphql(`mutation { retryJob(id: "${jobs[0].id}") { id } }`);
  await baton.runJobs();
  expect(recipients()).toEqual(everyone);
  expect((await standing()).status).toBe('SENT');
});

test('a member who is merged into someone else during the queuing still gets it', async () => {
  const { baton, draft, act, recipients } = await shopOf([]);
  await baton.track({ event: 'identify', userId: 'older' });
  const everyone = addresses(100);
  await baton.track(...everyone.map((email) => plan(email, 'gold')));
  await draft();
  await act('start');

  const hold = holdNext(baton, 'SendQueued');
  const running = baton.runJobs();
  await hold.arrived;
  await baton.track({ event: 'identify', userId: 'older', email: everyone.at(-1) });
  hold.release();
  await running;
  expect(recipients()).toEqual(everyone);
});

test.skipIf(postgres.skipReason)('two nodes send it once', async () => {
  const log = await postgres.create();
  onTestFinished(() => log.dispose());
  const env = { BATON_STORE_URL: log.url, BATON_ALLOW_PRIVATE_URLS: '1' };
  const { baton, draft, act, recipients } = await shopOf(addresses(20), { env });
  const nodes = [baton, await startBaton({ env, clock: baton.clock })];
  await draft();
  await act('start');

  await Promise.all(nodes.map((node) => node.runJobs()));
  for (const node of nodes) await node.runJobs(MINUTE);
  expect(recipients()).toEqual(addresses(20));
});

describe("a connection's limits", () => {
  async function limitedShop(people: number, limits: object) {
    const shop = await shopOf(addresses(people));
    const limit = (settings: object) =>
      shop.baton.graphql(
        `mutation ($settings: JSON!) {
          updateConnection(id: "sendgrid", input: { settings: $settings }) { id }
        }`,
        { settings: { ...shop.sendgrid.settings, ...settings } },
      );
    await limit(limits);
    await shop.broadcast();
    return { ...shop, limit, sent: () => shop.recipients().length };
  }

  test('let only so many leave in a second', async () => {
    const { baton, sent } = await limitedShop(7, { ratePerSecond: 3 });
    const counts = [sent()];
    for (const ms of [999, 1, 1_000]) {
      await baton.runJobs(ms);
      counts.push(sent());
    }
    expect(counts).toEqual([3, 3, 6, 7]);
  });

  test('spread it over days, across a rebuild, and let nobody expire in line', async () => {
    const { baton, sent, standing } = await limitedShop(11, { dailyLimit: 2 });
    await baton.rebuild();
    await baton.runJobs(23 * HOUR);
    expect(sent()).toBe(2);
    expect((await standing()).trouble.reason).toContain('daily limit of 2');

    await baton.runJobs(HOUR);
    expect(sent()).toBe(4);
    for (let day = 0; day < 4; day++) await baton.runJobs(DAY);
    expect([sent(), (await standing()).status]).toEqual([11, 'SENT']);
  });

  test('let nobody expire who shares the line, but do after an outage', async () => {
    const { baton, launch, sent, standing } = await limitedShop(12, { dailyLimit: 2 });
    await launch('welcome');
    for (let day = 0; day < 8; day++) await baton.runJobs(DAY);
    expect(sent()).toBe(18);

    await baton.runJobs(4 * DAY);
    expect([sent(), (await standing()).status]).toEqual([18, 'SENT']);
  });

  test('give way at once when they are raised', async () => {
    const { baton, sent, limit } = await limitedShop(5, { dailyLimit: 2 });
    await baton.clock.advance(MINUTE);
    await limit({ dailyLimit: 4 });
    await baton.runJobs();
    expect(sent()).toBe(4);
  });

  test('keep no other message behind the whole broadcast', async () => {
    const { baton, launch, subjectsTo } = await limitedShop(20, { ratePerSecond: 1 });
    await launch('welcome', {}, { recipients: 'FUTURE' });
    await baton.track(plan(ANA, 'gold'));
    for (const ms of [0, 1_000, 1_000]) await baton.runJobs(ms);
    expect(subjectsTo(ANA)).toEqual(['welcome']);
  });

  test('a pause holds the rest, however long, and a change of content reaches them', async () => {
    const { baton, act, sent, standing, whoGot, sendsOf } = await limitedShop(4, {
      ratePerSecond: 2,
    });
    await act('pause');
    await baton.runJobs(5 * DAY);
    expect([sent(), (await standing()).status]).toEqual([2, 'PAUSED']);
    const reasons = (await Promise.all(addresses(4).map(sendsOf))).map(([{ reason }]) => reason);
    expect(reasons.filter((each) => each === 'The broadcast is paused.')).toHaveLength(2);

    await baton.graphql(UPDATE, { input: { variants: [variant('Mended')] } });
    await act('start');
    await baton.runJobs();
    expect([whoGot('A').length, whoGot('Mended').length]).toEqual([2, 2]);
  });

  test.each(['cancel', 'delete'])('%s skips the rest for good', async (verb) => {
    const { baton, act, sent, standing } = await limitedShop(5, { dailyLimit: 2 });
    const { id } = await act(verb);
    await baton.runJobs();
    if (verb === 'delete') await act('restore', id);
    await baton.runJobs(DAY);

    expect(sent()).toBe(2);
    expect(await standing()).toMatchObject({
      status: 'CANCELLED',
      occurrences: [{ progress: { sent: 2, skipped: 3, inLine: 0 } }],
    });
    expect(await baton.refusal('mutation { startBroadcast(id: "news") { id } }')).toMatchObject({
      code: 'CONFLICT',
    });
    expect((await baton.graphql('{ jobs(kind: "broadcast") { id } }')).jobs).toEqual([]);
  });
});

test.skipIf(!hasMailpit)(`a real mail is tracked, and followed up (${NEEDS_MAILPIT})`, async () => {
  const [opens, ignores, leaves] = ['opens', 'ignores', 'leaves'].map(freshAddress);
  const { baton, broadcast, act } = await shopOf([opens, ignores, leaves]);
  await baton.createConnection('smtp', mailpitSettings());
  const detail = { subject: 'Spring', html: '<a href="https://shop.example/tents">Tents</a>' };
  await broadcast({ variants: [{ provider: 'smtp', detail }] });

  const linkIn = async (email: string, kind: string) =>
    new RegExp(`http[^"]+/links/${kind}/[\\w-]+`).exec((await mailsTo(email))[0].HTML)[0];
  const headers = { 'user-agent': 'Mozilla/5.0 (Windows NT 10.0; rv:140.0) Gecko Firefox/140.0' };
  await fetch(await linkIn(opens, 'click'), { headers, redirect: 'manual' });
  await fetch(await linkIn(leaves, 'unsubscribe'), { method: 'POST' });
  await baton.track(
    { event: 'purchase', email: opens, transaction: { orderId: '1', total: 40 } },
    plan(freshAddress('newcomer'), 'gold'),
  );

  const query =
    '{ broadcast(id: "news") { results { unsubscribes revenue links { url clicks } } } }';
  expect((await baton.graphql(query)).broadcast.results).toEqual({
    unsubscribes: 1,
    revenue: 40,
    links: [{ url: 'https://shop.example/tents', clicks: 1 }],
  });

  const { id } = await act('followUp');
  await act('start', id);
  await baton.runJobs(DAY);
  const counts = await Promise.all([opens, ignores, leaves].map(mailsTo));
  expect(counts.map(({ length }) => length)).toEqual([1, 2, 1]);
  const { occurrences } = (
    await baton.graphql(`{ broadcast(id: "${id}") { occurrences { leftOut } } }`)
  ).broadcast;
  expect(occurrences).toEqual([{ leftOut: 2 }]);
});
