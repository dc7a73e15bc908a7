import { describe, expect, test } from 'vitest';
import { quietUntil } from '../../src/domain/message/quiet-hours.ts';
import { WRITE_KEY } from '../support/baton.ts';
import { ANA, BEN, DAY, HOUR, MINUTE, mail, openShop, plan } from './shop.ts';

const NIGHT = { from: '21:00', until: '08:00' };

describe('quiet hours', () => {
  test("follow the person's zone, or else the account's", async () => {
    const { baton, launch, settings, recipients, sendsOf } = await openShop();
    await settings({ quietHours: NIGHT });
    await launch('welcome');
    await baton.track(plan(ANA, 'gold', { timezone: 'Asia/Tokyo' }), plan(BEN, 'gold'));
    await baton.runJobs();
    expect(recipients()).toEqual([BEN]);
    expect(await sendsOf(ANA)).toMatchObject([{ status: 'WAITING', code: 'QUIET_HOURS' }]);

    await baton.runJobs(11 * HOUR - 1);
    expect(recipients()).toEqual([BEN]);
    await baton.runJobs(1);
    expect(recipients()).toEqual([ANA, BEN]);
  });

  test('end at once when the setting is cleared', async () => {
    const { baton, launch, settings, recipients } = await openShop();
    await settings({ quietHours: { from: '11:00', until: '13:00' } });
    await launch('welcome');
    await baton.track(plan(ANA, 'gold'));
    await baton.runJobs();
    expect(recipients()).toEqual([]);
    await settings({ quietHours: null });
    await baton.runJobs();
    expect(recipients()).toEqual([ANA]);
  });

  test('end by the wall clock on the night that it changes', () => {
    const until = quietUntil(NIGHT, 'America/New_York', Date.parse('2027-03-14T03:00:00Z'));
    expect(new Date(until).toISOString()).toBe('2027-03-14T12:00:00.000Z');
  });

  test('must be two different times of day', async () => {
    const { settings } = await openShop();
    await expect(settings({ quietHours: { ...NIGHT, from: '9pm' } })).rejects.toThrow(
      'quietHours.from',
    );
    await expect(settings({ quietHours: { ...NIGHT, from: '08:00' } })).rejects.toThrow(
      'another time',
    );
  });
});

describe('a channel cap', () => {
  test('lets the higher priority go first, and holds the rest for up to 72 hours', async () => {
    const { baton, launchStage, settings, subjectsTo, sendsOf } = await openShop();
    await settings({ channelCaps: [{ channel: 'email', count: 1, hours: 48 }] });
    await launchStage([mail('low'), mail('high'), mail('middle')]);
    const { campaigns } = await baton.graphql('{ campaigns { nodes { stages { id } } } }');
    const entries = ['low', 'middle', 'high'].map((id, weight) => ({ id, weight }));
    await baton.graphql(
      `mutation ($parent: ID, $entries: [PriorityEntryInput!]!) {
        setPriority(parent: $parent, entries: $entries) { id }
      }`,
      { parent: campaigns.nodes[0].stages[0].id, entries },
    );

    await baton.track(plan(ANA, 'gold'));
    await baton.runJobs();
    await baton.runJobs(48 * HOUR - 1);
    expect(subjectsTo(ANA)).toEqual(['high']);
    await baton.runJobs(1);
    expect(subjectsTo(ANA)).toEqual(['high', 'middle']);

    await baton.runJobs(DAY);
    await baton.runJobs(DAY);
    expect(subjectsTo(ANA)).toHaveLength(2);
    const low = (await sendsOf(ANA)).find(({ experience }) => experience.slug === 'low');
    expect(low).toMatchObject({
      code: 'EXPIRED',
      reason: expect.stringContaining("channel's cap"),
    });
  });

  test('is exact when several mails are due at once', async () => {
    const { baton, launch, settings, subjectsTo } = await openShop();
    await settings({ channelCaps: [{ channel: 'email', count: 2, hours: 24 }] });
    for (const slug of ['a', 'b', 'c', 'd']) await launch(slug);
    await baton.track(plan(ANA, 'gold'));
    await baton.runJobs();
    expect(subjectsTo(ANA)).toHaveLength(2);
  });
});

test("a mail that is on its way counts against its campaign's cap on the web", async () => {
  const { baton, sendgrid, launchStage } = await openShop();
  const banner = { name: 'banner', slug: 'banner', vehicle: { provider: 'web' } };
  await launchStage([mail('news'), banner], { cap: { count: 1 } });
  await baton.track(plan(ANA, 'gold'));
  sendgrid.failCall(1, { status: 400 });
  sendgrid.hang();
  const sending = baton.runJobs();
  await sendgrid.received(1);
  const meanwhile = await baton.decide(ANA);

  sendgrid.recover();
  await sending;
  expect(meanwhile).toEqual([]);
  expect(await baton.decide(ANA)).toEqual(['banner']);
});

test('a missing address holds a send until it comes, for up to 72 hours', async () => {
  const { baton, launch, recipients, sendsOf } = await openShop();
  await launch('welcome');
  await baton.track(
    ...['a', 'b'].map((_uid) => ({ event: 'view', _uid, profile: { plan: 'gold' } })),
  );
  await baton.runJobs();
  expect(await sendsOf({ key: '_uid', value: 'a' })).toMatchObject([{ code: 'UNREACHABLE' }]);

  await baton.runJobs(71 * HOUR);
  await baton.track({ event: 'identify', _uid: 'a', email: ANA });
  await baton.runJobs();
  await baton.runJobs(HOUR);
  await baton.track({ event: 'identify', _uid: 'b', email: BEN });
  await baton.runJobs();
  expect(recipients()).toEqual([ANA]);
  expect(await sendsOf(BEN)).toMatchObject([{ status: 'SKIPPED', code: 'EXPIRED' }]);
});

test('an account that requires opt-in mails only those who gave it', async () => {
  const { baton, launch, settings, recipients } = await openShop();
  await settings({ optInChannels: ['email'] });
  await launch('welcome');
  const profile = { plan: 'gold', consent: { email: true } };
  await baton.track({ event: 'identify', email: ANA, profile }, plan(BEN, 'gold'));
  await baton.runJobs();
  expect(recipients()).toEqual([ANA]);
});

test('mail to addresses known only from untrusted events has an hourly ceiling', async () => {
  const env = { BATON_LIMIT_UNTRUSTED_MAILS_PER_HOUR: '3' };
  const { baton, launch, recipients } = await openShop({ env });
  await launch('welcome');
  for (let n = 0; n < 7; n++) {
    const body = JSON.stringify(plan(`v${n}@example.com`, 'gold'));
    await baton.withKey(WRITE_KEY).fetch('/collect/json/default', { method: 'POST', body });
  }
  await baton.track(plan(ANA, 'gold'));

  await baton.runJobs();
  expect(recipients()).toHaveLength(4);
  expect(recipients()).toContain(ANA);
  await baton.rebuild();
  await baton.runJobs(59 * MINUTE);
  expect(recipients()).toHaveLength(4);
  await baton.runJobs(MINUTE);
  expect(recipients()).toHaveLength(7);
  await baton.runJobs(HOUR);
  expect(new Set(recipients()).size).toBe(8);
});
