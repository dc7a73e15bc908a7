import { describe, expect, test } from 'vitest';
import { linksIn } from '../../src/domain/content/html-links.ts';
import {
  freshAddress,
  hasMailpit,
  htmlCheckOf,
  mailpitSettings,
  mailsTo,
  NEEDS_MAILPIT,
} from '../support/providers/mailpit.ts';
import { mailShop, person, text, vehicleOf } from './support.ts';

const BROWSER = {
  'user-agent': 'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0',
};
const follow = (url: string) => fetch(url, { redirect: 'manual', headers: BROWSER });
const hrefs = (html: string) => linksIn(html).flatMap(({ tag, url }) => (tag === 'a' ? url : []));

describe.skipIf(!hasMailpit)(`a real mail (${NEEDS_MAILPIT})`, () => {
  async function send(detail: object, profile: object = {}) {
    const shop = await mailShop();
    const email = freshAddress();
    await shop.baton.createConnection('smtp', mailpitSettings());
    await shop.launch('spring', { vehicle: vehicleOf(detail, 'smtp') });
    await shop.baton.track(person(email, profile));
    await shop.baton.runJobs();
    const [mail] = await mailsTo(email);
    return { ...shop, email, mail };
  }

  test("tags the shop's own links, counts clicks as written, and leaves a marked link alone", async () => {
    const links = [
      '<a href="https://www.shop.example/a?sig=a%2Fb+c#top">Own</a>',
      '<a href="https://shop.example/b?utm_source=mine">Tagged</a>',
      '<a href="https://other.example/">Other</a>',
      '<a data-untracked href="https://shop.example/c">Plain</a>',
    ];
    const button = { type: 'button', label: 'App', url: 'https://shop.example/d', untracked: true };
    const { baton, mail } = await send({ blocks: [text(links.join(' ')), button] });
    const [, own, tagged, other, ...untracked] = hrefs(mail.HTML).slice(0, -2);

    const targets = [];
    for (const url of [own, tagged, other])
      targets.push((await follow(url)).headers.get('location'));
    expect(targets).toEqual([
      'https://www.shop.example/a?sig=a%2Fb+c&utm_source=baton&utm_medium=email&utm_campaign=spring#top',
      'https://shop.example/b?utm_source=mine',
      'https://other.example/',
    ]);
    expect(untracked).toEqual(['https://shop.example/c', 'https://shop.example/d']);
    expect(mail.Text).toContain(`Own [${own}]`);

    const { experience } = await baton.graphql(
      '{ experience(id: "spring") { results { links { url } } } }',
    );
    expect(experience.results.links).toContainEqual({
      url: 'https://www.shop.example/a?sig=a%2Fb+c#top',
    });
  });

  test('HTML goes out as written, unless it asks for tags', async () => {
    const html = '<a href="https://shop.example/a">Go</a>';
    const targetOf = async (detail: object) =>
      (await follow(hrefs((await send(detail)).mail.HTML)[0])).headers.get('location');
    expect(await targetOf({ html })).toBe('https://shop.example/a');
    expect(await targetOf({ html, utm: { source: 'news letter' } })).toBe(
      'https://shop.example/a?utm_source=news%20letter&utm_medium=email&utm_campaign=spring',
    );
  });

  test('the page in a browser is the mail as it left, and goes with its person', async () => {
    const { baton, email, mail, settings } = await send(
      { blocks: [text('Ships to {{ city }}')] },
      { city: 'Oslo' },
    );
    await baton.track(person(email, { city: 'Bergen' }));
    await settings({ brand: { name: 'Renamed' } });
    await baton.graphql(
      'mutation ($input: UpdateExperienceInput!) { updateExperience(id: "spring", input: $input) { id } }',
      { input: { vehicle: { detailOverride: { blocks: [text('Edited')] } } } },
    );

    const link = hrefs(mail.HTML).at(-1);
    const page = await follow(link);
    const sent = mail.HTML.replace(/<img [^>]*links\/open[^>]*>/, '').replaceAll('\r\n', '\n');
    expect(sent).toContain('Ships to Oslo');
    expect((await page.text()).trim()).toBe(sent.trim());
    expect(page.headers.get('content-security-policy')).toMatch(/default-src 'none'.*sandbox/);
    expect((await follow(link.replace('/view/', '/unsubscribe/'))).status).toBe(404);

    await baton.graphql(
      `mutation { eraseProfile(identity: { key: "email", value: "${email}" }) { id } }`,
    );
    expect((await follow(link)).status).toBe(410);
  });

  test('that page shows nothing of someone who was merged into the person later', async () => {
    const { baton, launch } = await mailShop();
    const email = freshAddress();
    await baton.createConnection('smtp', mailpitSettings());
    await launch('spring', { vehicle: vehicleOf({ blocks: [text('In [{{ city }}]')] }, 'smtp') });
    await baton.track(
      { event: 'identify', userId: 'u7', profile: { city: 'Bergen' } },
      person(email),
    );
    await baton.runJobs();
    await baton.track({ event: 'identify', userId: 'u7', email });

    const [mail] = await mailsTo(email);
    expect(await (await follow(hrefs(mail.HTML).at(-1))).text()).toContain('In []');
  });

  test("each starter passes its checks, arrives, and suits Mailpit's mail programs", async () => {
    const { baton, checks, launch, upsertProducts } = await mailShop();
    const email = freshAddress();
    await baton.createConnection('smtp', mailpitSettings());
    await upsertProducts([
      { sku: 'tent', name: 'Tent', price: 90, url: 'https://shop.example/tent' },
    ]);
    const { mailStarters } = await baton.graphql('{ mailStarters { slug detail } }');

    const found = {};
    for (const { slug, detail } of mailStarters) {
      found[slug] = (await checks(detail)).map(({ code }) => code);
      await launch(slug, { vehicle: vehicleOf(detail, 'smtp') }, { variant: false, confirm: true });
    }
    // The one lacks its pool, and the other its journey.
    expect(found).toEqual({
      welcome: [],
      newsletter: [],
      offer: ['NO_POOL'],
      products: [],
      cart: [],
      order: ['UNKNOWN_FIELD'],
    });

    await baton.track(person(email));
    await baton.runJobs();
    const mails = await mailsTo(email);
    expect(mails).toHaveLength(6);
    for (const mail of mails) {
      expect(mail.Text).toContain('Hello there,');
      expect((await htmlCheckOf(mail)).Total.Unsupported).toBeLessThan(5);
    }
  });
});
