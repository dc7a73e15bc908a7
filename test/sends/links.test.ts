import path from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { hasOutcome } from '../../src/domain/decision/record.ts';
import { isMachine } from '../../src/providers/machine-agents.ts';
import { batonOn, tempFolder } from '../history/support.ts';
import { WRITE_KEY } from '../support/baton.ts';
import {
  freshAddress,
  hasMailpit,
  mailpitSettings,
  mailsTo,
  NEEDS_MAILPIT,
} from '../support/providers/mailpit.ts';
import { startPushService } from '../support/providers/push-service.ts';
import { ANA, BEN, HOUR, openShop, plan, sendIdsOf } from './shop.ts';

const BINGBOT = 'Mozilla/5.0 (compatible; bingbot/2.0; +http://www.bing.com/bingbot.htm)';
const WINDOWS = 'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko)';

const follow = (url: string, headers = {}) => fetch(url, { redirect: 'manual', headers });

async function visitsTo(baton, slug: string) {
  const { experience } = await baton.graphql(
    `{ experience(id: "${slug}") { results { opens clicks machineOpens machineClicks } } }`,
  );
  return Object.values(experience.results);
}

function outcomesOf({ app }, sendId: string) {
  const record = app.models.decisions.records.get(sendId);
  return (['open', 'click'] as const).filter((outcome) => hasOutcome(record, outcome));
}

describe.skipIf(!hasMailpit)(`a real mail (${NEEDS_MAILPIT})`, () => {
  async function sendOne() {
    const shop = await openShop();
    const email = freshAddress();
    await shop.baton.createConnection('smtp', mailpitSettings());
    const detail = {
      subject: 'Hello {{ firstName }}',
      html: '<body><p>{{ firstName }}</p><a href="https://shop.example/tents?a=1&amp;b=2">Go</a></body>',
      text: 'Hello',
    };
    const vehicle = { provider: 'smtp', detail };
    await shop.launch('welcome', { vehicle });
    await shop.launch('follow-up', { vehicle, after: 'welcome', waitMinutes: 60 });
    await shop.baton.track({
      event: 'identify',
      email,
      profile: { plan: 'gold', firstName: 'A<b>' },
    });
    await shop.baton.runJobs();

    const [mail] = await mailsTo(email);
    const link = (kind: string) => new RegExp(`http[^"]+/links/${kind}/[\\w-]+`).exec(mail.HTML)[0];
    return { ...shop, email, mail, link };
  }

  test('arrives personalised, and its open and click are recorded once', async () => {
    const { baton, email, mail, link, sendsOf } = await sendOne();
    expect(mail.Subject).toBe('Hello A<b>');
    expect(mail.HTML).toContain('<p>A&lt;b&gt;</p>');
    const [send] = await sendsOf(email);
    expect(send).toMatchObject({ status: 'SENT', reply: expect.stringMatching(/^250/) });

    for (let round = 0; round < 2; round++) {
      expect((await follow(link('open'))).headers.get('content-type')).toBe('image/gif');
      const click = await follow(link('click'));
      expect(click.headers.get('location')).toBe('https://shop.example/tents?a=1&b=2');
    }
    expect((await baton.profile(email)).fields.events).toMatchObject({ open: 1, click: 1 });
    expect(outcomesOf(baton, send.id)).toEqual(['open', 'click']);
    expect(await sendIdsOf(baton, email)).toEqual({ open: send.id, click: send.id });
  });

  test('what a scanner follows is counted apart, and the reader still counts', async () => {
    const { baton, email, link, sendsOf } = await sendOne();
    const before = (await baton.profile(email)).fields;
    const machines = [{ 'user-agent': BINGBOT }, { 'sec-purpose': 'prefetch' }];
    for (const headers of machines) {
      expect((await follow(link('open'), headers)).status).toBe(200);
      expect((await follow(link('click'), headers)).status).toBe(302);
    }

    const [{ id }] = await sendsOf(email);
    expect((await baton.profile(email)).fields).toEqual(before);
    expect(await baton.graphql(`{ decision(id: "${id}") { outcomes { outcome } } }`)).toEqual({
      decision: { outcomes: [] },
    });
    expect(await visitsTo(baton, 'welcome')).toEqual([0, 0, 1, 1]);

    await follow(link('click'));
    await baton.rebuild();
    expect(await visitsTo(baton, 'welcome')).toEqual([0, 1, 1, 1]);
  });

  test('a link leads nowhere else, and does nothing as another kind', async () => {
    const { link } = await sendOne();
    const asked = await follow(`${link('click')}?url=https://other.example`);
    expect(asked.headers.get('location')).toContain('https://shop.example/');

    const wrong = [link('click').slice(0, -2), link('open').replace('/open/', '/click/')];
    for (const url of wrong) expect((await follow(url)).status).toBe(404);
    const misused = link('open').replace('/open/', '/unsubscribe/');
    expect((await fetch(misused, { method: 'POST' })).status).toBe(404);
  });

  test('a GET of the unsubscribe link only asks, and one click ends the mails', async () => {
    const { baton, email, mail, link, sendsOf } = await sendOne();
    const url = link('unsubscribe');
    expect(mail.Text).toContain(url);
    expect(mail.headers).toMatchObject({
      'List-Unsubscribe': [`<${url}>`],
      'List-Unsubscribe-Post': ['List-Unsubscribe=One-Click'],
    });
    expect(await (await follow(url)).text()).toContain('<form method="post">');
    expect((await baton.profile(email)).fields['consent.email']).toBeUndefined();

    const multipart = new FormData();
    multipart.set('List-Unsubscribe', 'One-Click');
    for (const body of [multipart, new URLSearchParams({ 'List-Unsubscribe': 'One-Click' })]) {
      expect((await fetch(url, { method: 'POST', body, redirect: 'manual' })).status).toBe(200);
    }
    await baton.runJobs(HOUR);
    expect(await mailsTo(email)).toHaveLength(1);
    expect((await sendsOf(email))[1]).toMatchObject({ status: 'SKIPPED', code: 'NO_CONSENT' });
  });

  test('a click in an old mail does not bring its address back into use', async () => {
    const { baton, email, link } = await sendOne();
    await baton.track({ event: 'identify', userId: 'u1', email });
    await baton.clock.advance(1_000);
    await baton.track({ event: 'identify', userId: 'u1', email: BEN });
    await baton.clock.advance(1_000);
    await follow(link('click'));
    expect((await baton.profile('u1')).fields).toMatchObject({ email: BEN, events: { click: 1 } });
  });
});

test.each([
  [true, BINGBOT],
  [true, 'Mozilla/5.0'],
  [true, `${WINDOWS} Chrome/42.0.2311.135 Safari/537.36 Edge/12.246 Mozilla/5.0`],
  [true, 'Barracuda Sentinel (EE)'],
  [true, 'python-requests/2.31'],
  [false, `${WINDOWS} Chrome/140.0.0.0 Safari/537.36`],
  [
    false,
    'Mozilla/5.0 (Windows NT 5.1; rv:11.0) Gecko Firefox/11.0 (via ggpht.com GoogleImageProxy)',
  ],
  [false, 'Outlook-Android/2.0'],
  [false, 'Mozilla/4.0 (compatible; ms-office; MSOffice 16)'],
  [false, undefined],
])('a machine: %s for %s', (expected, userAgent) => {
  expect(isMachine(userAgent)).toBe(expected);
});

test("SendGrid's reports of machines and of the unsubscribe link are no opens or clicks", async () => {
  const { baton, launch, sendgrid, sendsOf } = await openShop();
  await baton.track(plan(ANA, 'gold'));
  await launch('news');
  await baton.runJobs();
  const [{ id }] = await sendsOf(ANA);
  const { connection } = await baton.graphql('{ connection(id: "sendgrid") { callbackUrl } }');
  const report = async (event: object) => {
    const facts = { email: ANA, timestamp: baton.clock.now() / 1_000, baton_message_id: id };
    const request = sendgrid.signedEvents([
      { ...facts, ...event, sg_event_id: JSON.stringify(event) },
    ]);
    const { pathname } = new URL(connection.callbackUrl);
    expect((await baton.fetch(pathname, { method: 'POST', ...request })).status).toBe(200);
  };

  const [url] = /http[^\s"]+\/links\/unsubscribe\/[\w-]+/.exec(sendgrid.mails[0].content[0].value);
  await report({ event: 'click', url });
  await report({ event: 'click', url: 'https://shop.us1.list-manage.com/unsubscribe?u=1' });
  await report({ event: 'open', sg_machine_open: true });
  await report({ event: 'click', url: 'https://shop.example/', useragent: BINGBOT });
  expect(await visitsTo(baton, 'news')).toEqual([0, 0, 1, 1]);
  expect((await baton.profile(ANA)).fields.events).toEqual({ identify: 1 });

  await report({ event: 'click', url: 'https://shop.example/why-people-unsubscribe' });
  expect(await visitsTo(baton, 'news')).toEqual([0, 1, 1, 1]);
});

test('an unsubscribe counts in a log restored from before its mail was sent', async () => {
  const { baton, launch, sendgrid } = await openShop();
  await baton.track(plan(ANA, 'gold'));
  const file = path.join(tempFolder(), 'backup.jsonl.gz');
  await backUp(baton.app.store, file);
  await launch('news');
  await baton.runJobs();
  const [link] = /\/links\/unsubscribe\/[\w-]+/.exec(JSON.stringify(sendgrid.mails));

  const { baton: restored, settings } = await batonOn();
  await restore(file, settings);
  await restored.start();
  expect((await restored.fetch(link, { method: 'POST' })).status).toBe(200);
  expect((await restored.profile(ANA)).fields['consent.email']).toBe(false);
});

test.each([
  ['http://localhost:4000', 1],
  ['https://baton.example.com', 0],
])('mail with the public URL %s warns of its links %i times', async (url, count) => {
  const { baton, launch } = await openShop({ env: { BATON_PUBLIC_URL: url } });
  await launch('news');
  await baton.track(plan(ANA, 'gold'), plan(BEN, 'gold'));
  await baton.runJobs();
  expect(baton.logLines.filter((line) => line.includes('BATON_PUBLIC_URL'))).toHaveLength(count);
});

describe('push', () => {
  async function openPushShop() {
    const shop = await openShop();
    const service = await startPushService();
    onTestFinished(() => service.close());
    const { createConnection } = await shop.baton.graphql(`mutation {
      createConnection(input: {
        provider: "webpush", name: "Push", settings: { subject: "mailto:shop@example.com" }
      }) { settings }
    }`);
    const detail = { title: 'Hi {{ plan }}', url: 'https://shop.example/tents' };
    return {
      ...shop,
      service,
      subscribe: () => service.subscribe(createConnection.settings.publicKey),
      launchPush: (slug: string) => shop.launch(slug, { vehicle: { provider: 'webpush', detail } }),
    };
  }

  test('waits for a subscription, and its click is recorded', async () => {
    const { baton, service, subscribe, launchPush, sendsOf } = await openPushShop();
    await launchPush('stock');
    await baton.track(plan(ANA, 'gold'));
    await baton.runJobs();
    await baton.track({ event: 'identify', email: ANA, pushSubscription: subscribe() });
    await baton.runJobs();

    expect(service.notifications).toMatchObject([{ payload: { title: 'Hi gold' } }]);
    const click = await follow(service.notifications[0].payload.url);
    expect(click.headers.get('location')).toBe('https://shop.example/tents');
    expect(outcomesOf(baton, (await sendsOf(ANA))[0].id)).toEqual(['click']);
  });

  test('goes to each browser, and drops one that is gone', async () => {
    const { baton, service, subscribe, launchPush } = await openPushShop();
    const browsers = [subscribe(), subscribe(), subscribe()];
    service.unsubscribe(browsers[0].endpoint);
    await baton.track(...browsers.map((each) => plan(ANA, 'gold', { pushSubscription: each })));
    await launchPush('first');
    await baton.runJobs();
    await baton.rebuild();
    await launchPush('second');
    await baton.runJobs();

    expect(service.notifications).toHaveLength(4);
    expect(service.calls).toHaveLength(5);
    expect((await baton.profile(ANA)).fields.deliveries).toEqual({ first: 1, second: 1 });
  });

  test('a browser belongs to whoever registered it last', async () => {
    const { baton, service, subscribe, launchPush } = await openPushShop();
    const pushSubscription = subscribe();
    const reached = async (slug: string) => {
      await launchPush(slug);
      await baton.runJobs();
      const people = await Promise.all([ANA, BEN].map((email) => baton.profile(email)));
      return people.map(({ fields }) => fields.deliveries?.[slug] ?? 0);
    };

    await baton.track(...[ANA, BEN].map((email) => plan(email, 'gold', { pushSubscription })));
    expect(await reached('first')).toEqual([0, 1]);
    expect(service.notifications).toHaveLength(1);

    await baton.track(plan(ANA, 'gold', { pushSubscription }));
    await baton.rebuild();
    expect(await reached('second')).toEqual([1, 0]);
  });

  test('a browser does not go back to its earlier user when the last is erased', async () => {
    const { baton, service, subscribe, launchPush } = await openPushShop();
    const pushSubscription = subscribe();
    await baton.track(...[ANA, BEN].map((email) => plan(email, 'gold', { pushSubscription })));
    await baton.graphql(
      `mutation { eraseProfile(identity: { key: "email", value: "${BEN}" }) { id } }`,
    );
    await baton.rebuild();
    await launchPush('stock');
    await baton.runJobs();
    expect(service.notifications).toEqual([]);

    await baton.runJobs(1_000);
    await baton.track(plan(ANA, 'gold', { pushSubscription }));
    await baton.runJobs();
    expect(service.notifications).toHaveLength(1);
  });

  test('shows a browser that came with a public key only the public fields', async () => {
    const { baton, service, subscribe, launchPush, settings } = await openPushShop();
    const event = plan(ANA, 'gold', { _uid: 'c', pushSubscription: subscribe() });
    const body = JSON.stringify(event);
    await baton.withKey(WRITE_KEY).fetch('/collect/json/default', { method: 'POST', body });

    await launchPush('first');
    await baton.runJobs();
    await settings({ publicFields: ['plan'] });
    await launchPush('second');
    await baton.runJobs();
    expect(service.notifications.map(({ payload }) => payload.title)).toEqual(['Hi ', 'Hi gold']);
  });

  test("one browser's failing service holds up nobody else", async () => {
    const { baton, service, subscribe, launchPush } = await openPushShop();
    const [slow, fine] = [subscribe(), subscribe()];
    const throttled = { status: 429, headers: { 'retry-after': '3000' } };
    service.failWhen(({ path }) => slow.endpoint.endsWith(path), throttled);
    await launchPush('stock');
    await baton.track(plan(ANA, 'gold', { pushSubscription: slow }));
    await baton.runJobs();
    await baton.track(plan(BEN, 'gold', { pushSubscription: fine }));
    await baton.runJobs();
    expect(service.notifications.map(({ endpoint }) => endpoint)).toEqual([fine.endpoint]);

    service.recover();
    await baton.runJobs(HOUR);
    expect(service.notifications).toHaveLength(2);
  });
});
