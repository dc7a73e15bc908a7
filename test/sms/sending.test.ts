import { describe, expect, test } from 'vitest';
import { SYSTEM } from '../../src/app/access/permissions.ts';
import { findRehearsal } from '../../src/app/journeys/rehearsal/rehearsals.ts';
import { ANA, BEN, DAY, HOUR, MINUTE } from '../sends/shop.ts';
import { SENDER, SERVICE } from '../support/providers/twilio.ts';
import { ONE, PUBLIC_URL, says, subscriber, THREE, TWO, text, textingShop } from './support.ts';

const CID = 'cid@example.com';
const RESULTS = `{ broadcast(id: "news1") { results {
  sent delivered bounces blocked clicks unsubscribes links { url clicks }
} } }`;

describe('a text', () => {
  test('goes once to each number that agreed, says how to stop, and says why others got none', async () => {
    const shop = await textingShop();
    await shop.happen(
      subscriber(ANA, ONE, { firstName: 'Ana' }),
      subscriber('family@example.com', ONE, { firstName: 'Ana' }),
      says(BEN, { plan: 'gold', cell: TWO }),
      subscriber(CID, '+44 20 7946 0958'),
      subscriber('dee@example.com', '07400 123456'),
      subscriber('eve@example.com', 'none', { phone: THREE, firstName: 'Eve & co' }),
    );

    expect(await shop.broadcast(text('Hi {{ firstName }}'))).toEqual([ONE, THREE]);
    expect(shop.twilio.texts.find(({ To }) => To === THREE)).toMatchObject({
      From: SENDER,
      Body: 'Hi Eve & co\nReply STOP to opt out.',
      ValidityPeriod: '3600',
    });
    const reasons = [BEN, CID, 'dee@example.com'].map(shop.lastSendOf);
    expect((await Promise.all(reasons)).map(({ status, reason }) => [status, reason])).toEqual([
      ['SKIPPED', 'The person has not opted in to sms.'],
      ['SKIPPED', 'The phone number is a landline.'],
      ['SKIPPED', 'The phone number has no country code, and the person has no country.'],
    ]);
    // A number joins no profiles.
    expect(await shop.baton.size('gold')).toBe(6);
  });

  test("keeps to default quiet hours in the person's zone and to caps, unless it is transactional", async () => {
    const shop = await textingShop();
    await shop.settings({ channelCaps: [{ channel: 'sms', count: 1, hours: 24 }] });
    await shop.happen({ ...subscriber(ANA, ONE), timezone: 'America/Los_Angeles' });
    await shop.launch('hello', { vehicle: text('Hello', { stopLine: 'STOP = Ende' }) });
    await shop.pass(0);
    expect(await shop.lastSendOf(ANA)).toMatchObject({ status: 'WAITING', code: 'QUIET_HOURS' });

    await shop.sendCode(ANA);
    await shop.pass(5 * HOUR - MINUTE);
    expect(shop.twilio.texts.map(({ Body }) => Body)).toEqual(['Your code is 7']);
    await shop.pass(MINUTE);
    expect(shop.twilio.texts.at(-1).Body).toBe('Hello\nSTOP = Ende');

    expect(await shop.broadcast()).toEqual([]);
    expect((await shop.lastSendOf(ANA)).code).toBe('CHANNEL_CAP');
  });

  test('is a step of a journey, and of its rehearsal', async () => {
    const shop = await textingShop();
    await shop.happen(subscriber(ANA, ONE), subscriber(BEN, TWO), says(CID, { cell: THREE }));
    await shop.reply(TWO, 'STOP');
    await shop.journey({ steps: [{ id: 't', send: { vehicle: text('Welcome') } }] });
    await shop.pass(MINUTE);
    await shop.happen(...[ANA, BEN, CID].map((email) => ({ event: 'register', email })));
    expect(shop.twilio.texts.map(({ To }) => To)).toEqual([ONE]);

    await shop.pass(DAY);
    const { rehearseJourney } = await shop.baton.graphql(`mutation {
      rehearseJourney(id: "trip", from: "2027-01-01T00:00:00Z", to: "2100-01-01T00:00:00Z") { id }
    }`);
    await findRehearsal(shop.baton.app, SYSTEM, rehearseJourney.id).ended;
    const { rehearsal } = await shop.baton.graphql(
      `{ rehearsal(id: "${rehearseJourney.id}") { messages outcomes { code count } } }`,
    );
    expect(rehearsal.messages).toBe(1);
    expect(rehearsal.outcomes).toContainEqual({ code: 'NO_CONSENT', count: 2 });
    expect(shop.twilio.texts).toHaveLength(1);
  });

  test('has results from its reports, its clicks and a STOP, and closes no mailbox', async () => {
    const shop = await textingShop();
    const { baton, twilio, post } = shop;
    await shop.happen(subscriber(ANA, ONE), subscriber(BEN, TWO), subscriber(CID, THREE));
    const vehicle = text('See https://shop.example/sale?a=1.', { trackLinks: true });
    await shop.broadcast(vehicle);
    const [one, two, three] = [ONE, TWO, THREE].map((to) =>
      twilio.texts.find(({ To }) => To === to),
    );

    await post(twilio.status(one, 'sent'));
    await post(twilio.status(one, 'delivered'));
    await post(twilio.status(two, 'undelivered', 30005));
    await post(twilio.status(two, 'undelivered', 30005));
    await post(twilio.status(three, 'undelivered', 30007));
    const [, link] = /^See (\S+)\.\n/.exec(one.Body);
    const click = await fetch(link.replace(PUBLIC_URL, baton.url), {
      redirect: 'manual',
      headers: {
        'user-agent': 'Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) Safari/604.1',
      },
    });
    expect(click.headers.get('location')).toBe('https://shop.example/sale?a=1');
    await shop.reply(ONE, 'STOP');

    expect((await baton.graphql(RESULTS)).broadcast.results).toMatchObject({
      sent: 3,
      delivered: 1,
      bounces: 1,
      blocked: 1,
      clicks: 1,
      unsubscribes: 1,
    });
    expect((await baton.profile(ANA)).fields.events).toMatchObject({ delivered: 1, 'sms-stop': 1 });
    const { fields } = await baton.profile(BEN);
    expect([fields.events.blocked, fields['consent.email']]).toEqual([1, undefined]);

    // The editor counts segments on this.
    const { previewContent } = await baton.graphql(
      'query ($vehicle: VehicleInput!) { previewContent(vehicle: $vehicle) }',
      { vehicle },
    );
    expect(previewContent.body).toHaveLength(one.Body.length);
  });

  test("counts a report that overtakes Twilio's answer", async () => {
    const shop = await textingShop();
    const { baton, twilio } = shop;
    await shop.happen(subscriber(ANA, ONE));
    twilio.hang();
    const sending = shop.broadcast();
    await twilio.received(1);

    const { steps } = baton.app.models.messages;
    const add = steps.add.bind(steps);
    steps.add = (listener) => {
      twilio.recover();
      return add(listener);
    };
    await shop.post(twilio.status({ ...twilio.calls[0].body, sid: 'SM1' }, 'failed', 30006));
    await sending;
    expect((await baton.graphql(RESULTS)).broadcast.results).toMatchObject({ sent: 1, bounces: 1 });
  });

  test('is skipped if it comes out too long, and refused if it is empty or hides the keyword', async () => {
    const shop = await textingShop();
    await shop.happen(subscriber(ANA, ONE, { note: 'x'.repeat(800) }));
    expect(await shop.broadcast(text('{{ note }}{{ note }}'))).toEqual([]);
    expect((await shop.lastSendOf(ANA)).reason).toMatch(
      /1623 characters, and may have at most 1600/,
    );

    await expect(shop.broadcast(text(' '))).rejects.toThrow('A text cannot be empty.');
    await expect(shop.broadcast(text('Hi', { stopLine: 'Bye' }))).rejects.toThrow('keyword STOP');
  });

  test('waits for a public URL, without which no STOP could arrive', async () => {
    const shop = await textingShop({ env: { BATON_PUBLIC_URL: undefined } });
    await shop.happen(subscriber(ANA, ONE));
    expect(await shop.broadcast()).toEqual([]);
    await shop.sendCode(ANA);
    expect(shop.twilio.texts).toEqual([
      expect.not.objectContaining({ StatusCallback: expect.anything() }),
    ]);
  });

  test('is tested on a number that is typed in, unless that has replied STOP', async () => {
    const shop = await textingShop();
    const TEST = `mutation ($to: String) {
      sendTestMessage(experience: "code", to: $to, data: { code: 1 }) { ok }
    }`;
    await shop.reply(TWO, 'STOP');
    await shop.baton.graphql(TEST, { to: '+1 415 555 2671' });
    expect(shop.twilio.texts).toMatchObject([{ To: ONE, Body: 'Your code is 1' }]);
    expect((await shop.baton.refusal(TEST, { to: TWO })).message).toMatch(/replied STOP/);
    expect((await shop.baton.refusal(TEST, { to: '4155552671' })).message).toMatch(/country code/);
  });
});

describe('Twilio', () => {
  test('fails only the text to a bad number, however many come in a row', async () => {
    const shop = await textingShop();
    const numbers = [1, 2, 3, 4, 5, 6].map((n) => `+1415555268${n}`);
    for (const [index, number] of numbers.entries()) {
      shop.twilio.refuse(number, index < 5 ? 21614 : 21211);
    }
    await shop.happen(
      ...numbers.map((number, index) => subscriber(`p${index}@example.com`, number)),
    );
    await shop.broadcast();

    expect(await shop.lastSendOf('p0@example.com')).toMatchObject({
      status: 'FAILED',
      reply: "Twilio answered 400: The 'To' number [hidden] cannot be texted. (21614)",
    });
    await shop.happen(subscriber(ANA, ONE));
    expect(await shop.broadcast()).toEqual([ONE]);
  });

  test('keeps texts waiting through a rate limit and a wrong sender', async () => {
    const shop = await textingShop();
    const { baton, twilio } = shop;
    const sendFrom = (from: string) =>
      baton.graphql(
        `mutation ($settings: JSON!) {
          updateConnection(id: "${shop.connection}", input: { settings: $settings }) { id }
        }`,
        { settings: { ...twilio.settings, from } },
      );
    await shop.happen(subscriber(ANA, ONE));
    twilio.failCall(1, twilio.throttled());
    expect(await shop.broadcast()).toEqual([]);
    expect((await shop.lastSendOf(ANA)).reason).toMatch(/429.*20429/);

    await sendFrom('+14155550199');
    await shop.pass(10 * MINUTE);
    expect(await shop.lastSendOf(ANA)).toMatchObject({
      status: 'WAITING',
      reason: expect.stringContaining('21660'),
    });

    await sendFrom(SERVICE);
    await shop.pass(HOUR);
    expect(twilio.texts).toMatchObject([{ To: ONE, MessagingServiceSid: SERVICE }]);
    await expect(sendFrom('MyShop')).rejects.toThrow('Nobody can reply STOP to a name.');
  });

  test('keeps a text waiting while its sender cannot text, and fails one to a landline', async () => {
    const shop = await textingShop();
    shop.twilio.refuse(ONE, 21635);
    shop.twilio.refuse(TWO, 21661);
    await shop.happen(subscriber(ANA, ONE), subscriber(BEN, TWO));
    for (const who of [ANA, BEN]) await shop.sendCode(who);

    expect((await shop.lastSendOf(ANA)).status).toBe('FAILED');
    expect((await shop.lastSendOf(BEN)).status).toBe('WAITING');
  });
});
