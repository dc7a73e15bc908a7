import { describe, expect, test } from 'vitest';
import { findProfile } from '../../src/app/profiles/lookup.ts';
import { MINUTE_MS } from '../../src/domain/common/time.ts';
import { hasOutcome } from '../../src/domain/decision/record.ts';
import { hexDigest } from '../../src/providers/digest.ts';
import { createExport, person, startWithGold } from '../support/syncing.ts';

const fieldsOf = async (baton, name) => (await baton.profile(`${name}@example.com`))?.fields;

describe("Mailchimp's feedback", () => {
  test('opens, clicks, bounces and unsubscribes come in once, and close addresses', async () => {
    const { baton, mock, listed } = await startWithGold('mailchimp', ['ana', 'ben', 'cy']);
    mock.campaigns.push({ id: 'c1', status: 'save', settings: { title: 'Sale' } });
    await baton.graphql(`mutation {
      importExperiences(connection: "mailchimp", externalIds: ["c1"]) { status }
      updateExperience(id: "sale", input: { audience: "gold" }) { id }
    }`);
    await baton.publish('sale');
    await baton.runJobs();
    await baton.runJobs(MINUTE_MS);

    const timestamp = new Date(baton.clock.now()).toISOString();
    const did = (name, ...activity) => ({
      email_address: `${name}@example.com`,
      activity: activity.map((each) => ({ timestamp, ...each })),
    });
    mock.reports.set('c1', [
      did(
        'ana',
        { action: 'open' },
        { action: 'click', url: 'https://example.com/sale/1234567?e=ana' },
      ),
      did('ben', { action: 'bounce', type: 'hard' }),
      did('stranger', { action: 'open' }),
    ]);
    mock.setContact('cy@example.com', 'unsubscribed');
    mock.histories.set(
      hexDigest('md5', 'cy@example.com'),
      ['unsub', 'abuse'].map((action) => ({ action, timestamp, campaign_id: 'c1' })),
    );
    await baton.track({
      event: 'purchase',
      email: 'ana@example.com',
      timestamp: baton.clock.now() + 1_000,
      transaction: { total: 9 },
    });
    await baton.track({ event: 'purchase', email: 'cy@example.com', transaction: { total: 70 } });
    await baton.runJobs(5 * MINUTE_MS);
    await baton.restart();
    await baton.runJobs(5 * MINUTE_MS);

    expect((await fieldsOf(baton, 'ana')).events).toEqual({
      identify: 1,
      open: 1,
      click: 1,
      purchase: 1,
    });
    expect(await fieldsOf(baton, 'cy')).toMatchObject({
      'consent.email': false,
      events: { unsubscribe: 1 },
    });
    expect([listed(), await fieldsOf(baton, 'stranger')]).toEqual([['ana'], undefined]);

    const ana = findProfile(baton.app, { key: 'email', value: 'ana@example.com' });
    const [delivery] = baton.app.models.decisions.records.of(ana);
    expect([hasOutcome(delivery, 'open'), hasOutcome(delivery, 'click')]).toEqual([true, true]);
    const { experience } = await baton.graphql(`{ experience(id: "sale") {
      results { delivered bounces unsubscribes complaints revenue links { url clicks } }
    } }`);
    expect(experience.results).toEqual({
      delivered: 2,
      bounces: 1,
      unsubscribes: 1,
      complaints: 1,
      revenue: 9,
      links: [{ url: 'https://example.com/sale/*', clicks: 1 }],
    });
  });

  test('someone who unsubscribed there before Baton knew them is never sent', async () => {
    const { baton, mock, listed } = await startWithGold('mailchimp', []);
    mock.setContact('di@example.com', 'unsubscribed');
    await createExport(baton, 'mailchimp');
    await baton.runJobs();
    await baton.track(person('di'));
    await baton.runJobs();
    expect([listed('di'), mock.contacts.get('di@example.com').status]).toEqual([
      [],
      'unsubscribed',
    ]);
  });
});

describe("SendGrid's event webhook", () => {
  async function withCallback() {
    const { baton, mock } = await startWithGold('sendgrid', ['ana', 'ben']);
    const { connection } = await baton.graphql('{ connection(id: "sendgrid") { callbackUrl } }');
    const signed = (...events) =>
      mock.signedEvents(
        events.map(([name, event]) => ({
          event,
          email: `${name}@example.com`,
          timestamp: baton.clock.now() / 1_000,
          sg_event_id: name + event,
        })),
      );
    const post = async (request, url = connection.callbackUrl) => {
      const response = await fetch(url, { method: 'POST', ...request });
      return [response.status, await response.json()];
    };
    return { baton, signed, post };
  }

  test('signed events are stored once, and one bad event stops no other', async () => {
    const { baton, signed, post } = await withCallback();
    const request = signed(['ana', 'click'], ['x'.repeat(600), 'bounce'], ['ben', 'spamreport']);
    expect(await post(request)).toEqual([200, { accepted: 2 }]);
    expect(await post(request)).toEqual([200, { accepted: 0 }]);

    expect((await fieldsOf(baton, 'ana')).events.click).toBe(1);
    expect(await fieldsOf(baton, 'ben')).toMatchObject({ 'consent.email': false });
  });

  test('an altered, unsigned or misdirected request stores nothing', async () => {
    const { baton, signed, post } = await withCallback();
    const request = signed(['ana', 'unsubscribe']);
    expect(
      (await post({ ...request, body: request.body.toString().replace('ana@', 'ben@') }))[0],
    ).toBe(401);
    expect((await post({}))[0]).toBe(401);
    expect((await post(request, `${baton.url}/callbacks/other`))[0]).toBe(404);
    expect(await fieldsOf(baton, 'ben')).not.toHaveProperty(['consent.email']);
  });

  test('it does not bring back someone who was erased', async () => {
    const { baton, signed, post } = await withCallback();
    await baton.graphql(
      'mutation { eraseProfile(identity: { key: "email", value: "ana@example.com" }) { id } }',
    );
    await baton.clock.advance(MINUTE_MS);
    expect(await post(signed(['ana', 'open'], ['ana', 'unsubscribe']))).toEqual([
      200,
      { accepted: 0 },
    ]);
    expect(await fieldsOf(baton, 'ana')).toBeUndefined();
  });

  test('its address follows BATON_PUBLIC_URL', async () => {
    const env = { BATON_PUBLIC_URL: 'https://baton.example.com/' };
    const { baton, connection } = await startWithGold('sendgrid', [], { env });
    const { connections } = await baton.graphql('{ connections { callbackUrl } }');
    expect(connections).toEqual([
      { callbackUrl: `https://baton.example.com/callbacks/${connection}` },
    ]);
  });
});
