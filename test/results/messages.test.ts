import { expect, onTestFinished, test } from 'vitest';
import { labelOfOwnLink, labelOfRemoteLink } from '../../src/domain/results/link-label.ts';
import { erase, forGood, onDisk } from '../profiles/support.ts';
import { ANA, BEN, HOUR } from '../sends/shop.ts';
import { startRefusingSmtp } from '../support/providers/refusing-smtp.ts';
import { openNewsletter, order } from './support.ts';

const [CY, DI, ED] = ['cy', 'di', 'ed'].map((name) => `${name}@example.com`);

const FIGURES = `sent delivered deliveryRate bounces bounceRate blocked opens openRate clicks
  clickRate unsubscribes unsubscribeRate complaints complaintRate`;

test("SendGrid's reports count once, for the mail that they are about", async () => {
  const { baton, send, report, figures } = await openNewsletter([ANA, BEN, CY, DI, ED]);
  await send('first');
  await send('second');
  await report(ANA, 'first', 'open');
  await report(ANA, 'first', 'unsubscribe');
  await report(ANA, 'first', 'group_unsubscribe');
  await report(BEN, 'first', 'spamreport');
  await report(CY, 'first', 'bounce');
  await report(DI, 'first', 'click');
  await report(ANA, 'second', 'dropped', { reason: 'Unsubscribed Address' });
  await report(BEN, 'second', 'dropped', { reason: 'Spam Reporting Address' });
  await report(CY, 'second', 'dropped', { reason: 'Bounced Address' });
  await report(CY, 'second', 'bounce', { type: 'blocked' });
  await report(DI, 'second', 'bounce', { type: 'blocked' });

  await forGood(baton, async () => {
    expect(await figures(FIGURES, 'first')).toEqual({
      ...{ sent: 5, delivered: 4, deliveryRate: 0.8, bounces: 1, bounceRate: 0.2, blocked: 0 },
      ...{ opens: 1, openRate: 0.25, clicks: 1, clickRate: 0.25 },
      ...{ unsubscribes: 1, unsubscribeRate: 0.25, complaints: 1, complaintRate: 0.25 },
    });
    expect(await figures(FIGURES, 'second')).toMatchObject({
      ...{ sent: 5, delivered: 1, bounces: 1, blocked: 3, unsubscribes: 0, complaints: 0 },
    });
  });
});

async function sendBySmtp(html: string) {
  const shop = await openNewsletter([ANA, BEN, CY, DI]);
  const refusals = { [CY]: '550 5.1.1 No such user', [DI]: '552 5.2.2 Mailbox full' };
  const smtp = await startRefusingSmtp({ RCPT: (recipient) => refusals[recipient] });
  onTestFinished(() => smtp.close());
  await shop.baton.createConnection('smtp', smtp.settings);
  const vehicle = { provider: 'smtp', detail: { subject: 'Hi', html } };
  await shop.launchStage([{ name: 'News', slug: 'news', vehicle }]);
  await shop.baton.runJobs();

  function linksTo(email: string, kind: string): string[] {
    const { text } = smtp.received.find(({ recipient }) => recipient === email);
    const links = text.replaceAll('=\n', '').match(new RegExp(`/links/${kind}/[\\w-]+`, 'g'));
    return [...new Set(links)];
  }
  const follow = (link: string, init = {}) =>
    shop.baton.fetch(link, { redirect: 'manual', ...init });
  return { ...shop, linksTo, follow };
}

test('a bounce at the mail server and an unsubscribe by the link count at every level', async () => {
  const { baton, figures, linksTo, follow } = await sendBySmtp('<p>Hi</p>');
  const [link] = linksTo(ANA, 'unsubscribe');
  await follow(linksTo(BEN, 'unsubscribe')[0]);
  for (let round = 0; round < 2; round++) await follow(link, { method: 'POST' });

  const fields = 'sent delivered reached bounces unsubscribes';
  const expected = { sent: 3, delivered: 2, reached: 2, bounces: 1, unsubscribes: 1 };
  await forGood(baton, async () => {
    const { campaign } = await baton.graphql(`{ campaign(id: "campaign") {
      results { ${fields} }
      resultsSeries { ${fields} }
      funnel { ${fields} }
      stages { results { ${fields} } variants { ${fields} } }
    } }`);
    expect(campaign).toEqual({
      results: expected,
      resultsSeries: [expected],
      funnel: [expected],
      stages: [{ results: expected, variants: [expected] }],
    });
    expect(await figures(fields, 'news')).toEqual(expected);
  });

  await erase(baton, CY);
  await forGood(baton, async () =>
    expect(await figures('sent bounces', 'news')).toEqual({ sent: 2, bounces: 0 }),
  );
});

test('clicks are counted by the link as it was written, and go with their person', async () => {
  const { baton, figures, linksTo, follow } = await sendBySmtp(
    `<a href="https://shop.example/for/{{ email }}?a=1&amp;b=2">Yours</a>
     <a href="https://shop.example/tents">Tents</a>
     <a href="https://shop.example/unsubscribe">Leave</a>`,
  );
  const vehicle = '{ detail: { subject: "Hi", html: "<p>Edited</p>" } }';
  await baton.graphql(
    `mutation { updateExperience(id: "news", input: { vehicle: ${vehicle} }) { id } }`,
  );
  const [anas, bens] = [linksTo(ANA, 'click'), linksTo(BEN, 'click')];
  for (const link of [...anas, bens[0]]) await follow(link);
  await follow(bens[1], { headers: { 'sec-purpose': 'prefetch' } });
  await baton.clock.advance(HOUR);
  await follow(anas[0]);

  const links = () => figures('clicks links { url clicks clickRate }', 'news');
  const url = 'https://shop.example/for/*?a=1&b=2';
  await forGood(baton, async () =>
    expect(await links()).toEqual({
      clicks: 2,
      links: [
        { url, clicks: 2, clickRate: 1 },
        { url: 'https://shop.example/tents', clicks: 1, clickRate: 0.5 },
      ],
    }),
  );

  await baton.track(order(ANA, { orderId: 'order-of-ana', total: 1 }));
  const traces = () => [...onDisk(baton, /for\/ana|order-of-ana/g).keys()].sort();
  await baton.restart();
  expect(traces()).toEqual(['for/ana', 'order-of-ana']);
  await erase(baton, ANA);
  expect(traces()).toEqual([]);
  await forGood(baton, async () =>
    expect(await links()).toEqual({ clicks: 1, links: [{ url, clicks: 1, clickRate: 1 }] }),
  );
});

test('a decision lists its first click, however many follow', async () => {
  const { baton, send, report, sendIdOf } = await openNewsletter([ANA]);
  await send('news');
  const at = new Date(baton.clock.now()).toISOString();
  await report(ANA, 'news', 'click');
  await baton.clock.advance(HOUR);
  await report(ANA, 'news', 'click');

  const query = `{ decision(id: "${await sendIdOf(ANA, 'news')}") { outcomes { outcome at } } }`;
  expect((await baton.graphql(query)).decision.outcomes).toEqual([{ outcome: 'CLICK', at }]);
});

const S = 'https://shop.example';

test.each([
  [[S], `${S}/`, `${S}/`],
  [[`${S}/a`, `${S}/a?b=1`], `${S}/a?b=1&utm_source=sendgrid`, `${S}/a?b=1`],
  [[`${S}/p/{{ sku }}`, `${S}/p/tent`], `${S}/p/tent`, `${S}/p/tent`],
  [[`${S}/p/{{ sku }}`, `${S}/p/tent`], `${S}/p/tents`, `${S}/p/*`],
  [[`${S}/blå?n={{ name | default: "you" }}#top`], `${S}/blå?n=Ana#top`, `${S}/bl%C3%A5?n=*#top`],
  [[`${S}/a{% if id %}?id={{ id }}{% endif %}`], `${S}/a?id=7`, `${S}/a*`],
  [[`${S}{{ path }}`], `${S}/ana`, `${S}*`],
  [['https://{{ team }}.shop.example/a'], 'https://ana.shop.example/a', 'https://*.shop.example/a'],
  [['{{ cart.url }}'], `${S}/cart/ana`, `${S}/*`],
  [['{{ home }}'], 'https://ana.shop.example/', 'https://*.shop.example/*'],
])('with the links %j, a click on %s is one on %s', (written, clicked, label) => {
  const html = written.map((link) => `<a href="${link}">Go</a>`).join('');
  expect(labelOfOwnLink(new URL(clicked), [{ html }])).toBe(label);
});

test("a link is also found in plain text, and a provider's own loses what looks personal", () => {
  const detail = { text: `See ${S}/a/{{ id }}/b.` };
  expect(labelOfOwnLink(new URL(`${S}/a/7/b`), [detail])).toBe(`${S}/a/*/b`);

  const remote = new URL(`${S}/tent-2000/ana@example.com/9f8e7d6c5b4a3a/x?e=ana#ana`);
  expect(labelOfRemoteLink(remote)).toBe(`${S}/tent-2000/*/*/x`);
});
