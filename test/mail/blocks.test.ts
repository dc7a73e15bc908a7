import { describe, expect, test } from 'vitest';
import { linksIn } from '../../src/domain/content/html-links.ts';
import { DEFAULT_BRAND } from '../../src/domain/mail/brand.ts';
import { contrast, paletteOf } from '../../src/domain/mail/palette.ts';
import { textFrom } from '../../src/providers/mail-text.ts';
import { ANA, BEN } from '../sends/shop.ts';
import { mailShop, person, text, vehicleOf } from './support.ts';

const HOSTILE = '<img src=x onerror=alert(1)> {{ email }} "&';
const mjml = (body: string) => `<mjml><mj-body>${body}</mj-body></mjml>`;
const row = (content: string) => `<mj-section><mj-column>${content}</mj-column></mj-section>`;
const hrefs = (html: string) =>
  linksIn(html).flatMap(({ attribute, url }) => (attribute === 'href' ? url : []));

describe('a mail of blocks', () => {
  test('has the brand, a preheader, a footer, and a text part that says the same', async () => {
    const shop = await mailShop();
    await shop.baton.track(person(ANA, { firstName: 'Ana' }));
    const mail = await shop.preview(
      {
        preheader: 'For {{ firstName }} alone',
        utm: false,
        blocks: [
          { type: 'heading', text: 'Tents & <pegs> for {{ firstName | default: "you" }}' },
          text('<p>Read <a href="https://shop.example/a?b=1&amp;c=2">this</a>.</p>'),
          {
            type: 'columns',
            columns: [
              [text('Left')],
              [{ type: 'button', label: 'Go', url: 'https://shop.example/go' }],
            ],
          },
        ],
      },
      ANA,
    );

    expect(mail.preheader).toBe('For Ana alone');
    expect(mail.html).toMatch(/<body[^>]*><div data-preheader [^>]*>For Ana alone&#847;/);
    expect(mail.html).toContain('Tents &amp; &lt;pegs&gt; for Ana</h1>');
    expect(mail.html).not.toContain('fonts.googleapis');
    const words = (all: string) => all.replace(/\[http[^\]]*links[^\]]*\]/g, '').split(/\s+/);
    expect(words(mail.text).join(' ').trim()).toBe(
      'Fjell & Co [https://shop.example/] Tents & <pegs> for Ana ' +
        'Read this [https://shop.example/a?b=1&c=2]. Left Go [https://shop.example/go] ' +
        'Fjell & Co, Storgata 1, 0155 Oslo Unsubscribe · View in browser',
    );
    expect(words(mail.text)).toEqual(words(textFrom(mail.html)));
  });

  test("keeps a person's values, and the brand's words, as text", async () => {
    const shop = await mailShop();
    await shop.settings({ brand: { name: '{{ email }} <b>' } });
    await shop.baton.track(person(ANA, { nickname: HOSTILE, site: 'javascript:alert(1)' }));
    const { html, text: plain } = await shop.preview(
      {
        preheader: '{{ nickname }}',
        utm: false,
        blocks: [
          { type: 'heading', text: '{{ nickname }}' },
          text('<p>{{ nickname }}</p>'),
          { type: 'picture', image: 'https://shop.example/a.png', alt: '{{ nickname }}' },
          { type: 'button', label: '{{ nickname }}', url: '{{ site }}' },
          { type: 'button', label: 'Find', url: 'https://shop.example/?q={{ nickname }}' },
        ],
      },
      ANA,
    );

    expect(html).not.toMatch(/<img src=x|<b>|javascript:|ana@example/);
    expect(linksIn(html).find(({ tag }) => tag === 'img')?.attributes.alt).toBe(HOSTILE);
    expect(hrefs(html)).toContain(`https://shop.example/?q=${encodeURIComponent(HOSTILE)}`);
    expect(plain).toContain(HOSTILE);
    expect(plain).not.toContain('javascript:');
  });

  test('shows a block to its audience alone, in both parts', async () => {
    const shop = await mailShop();
    await shop.baton.createAudience('oslo', 'FILTER city = "Oslo"');
    const secret = text('Only in Oslo', { audience: 'oslo' });
    const blocks = [text('For all'), secret, { type: 'columns', columns: [[], [secret]] }];
    await shop.launch('news', { vehicle: vehicleOf({ blocks }) });
    await shop.baton.track(person(ANA, { city: 'Oslo' }), person(BEN));
    await shop.baton.runJobs();

    const count = (email: string) =>
      Object.values(shop.mailTo(email)).map((part) => part.split('Only in Oslo').length - 1);
    expect([count(ANA), count(BEN)]).toEqual([
      [2, 2],
      [0, 0],
    ]);
    expect(shop.mailTo(BEN).text).toContain('For all');
    const refusal = await shop.baton.refusal('mutation { deleteAudiences(ids: ["oslo"]) }');
    expect(refusal.message).toContain('"news"');
  });

  test("lists a call's lines, with paths made whole, and no way to unsubscribe", async () => {
    const shop = await mailShop();
    const data = {
      total: 57,
      currency: 'USD',
      items: [
        { name: 'Tea <green>', price: 12, quantity: 2, url: '/tea', image: '/tea.png' },
        { sku: 'pot', price: 33 },
      ],
    };
    const blocks = [{ type: 'lines', source: 'data' }];
    const mail = await shop.preview({ blocks }, undefined, { data });

    expect(mail.text.replace(/\s+/g, ' ')).toContain(
      'Tea <green> [https://shop.example/tea] × 2 $24.00 pot $33.00 Total $57.00',
    );
    expect(mail.html).toContain('src="https://shop.example/tea.png"');
    expect(mail.html + mail.text).not.toMatch(/unsubscribe|utm_|view in browser/i);
  });

  test.each([
    ['the catalogue alone prices', {}, 'Total €403.50'],
    ['the event prices', { value: 4 }, 'Total €402.00'],
    ['is free', { value: 0 }, 'Total €398.00'],
    ['nothing prices', { sku: 'unknown' }, undefined],
    ['is in another currency', { value: 4, currency: 'USD' }, undefined],
  ])("a cart's total agrees with its lines, with one that %s", async (_name, line, total) => {
    const shop = await mailShop();
    await shop.upsertProducts([
      { sku: 'tent', name: 'Tent', price: 199 },
      { sku: 'peg', name: 'Peg', price: 5.5 },
    ]);
    const items = [
      { sku: 'peg', ...line },
      { sku: 'tent', quantity: 2 },
    ];
    await shop.baton.track({ event: 'cart-add', email: ANA, items });
    const mail = await shop.preview({ blocks: [{ type: 'lines', source: 'cart' }] }, ANA);

    expect(mail.text).toContain('€398.00');
    expect(/Total.*/.exec(mail.text)?.[0]).toBe(total);
  });

  test('a cart of 250 lines is within the limit on steps', async () => {
    const shop = await mailShop();
    const items = Array.from({ length: 250 }, (_, n) => ({ sku: `peg-${n}`, name: 'Peg' }));
    const picture = { url: 'https://shop.example/peg', image: 'https://shop.example/peg.png' };
    await shop.upsertProducts(items.map((item) => ({ ...item, ...picture, price: 2 })));
    await shop.baton.track({ event: 'cart-add', email: ANA, items });
    const mail = await shop.preview({ blocks: [{ type: 'lines', source: 'cart' }] }, ANA);
    expect(mail.text).toContain('Total €500.00');
  });

  test('keeps a blank line, and makes none of a condition on a line of its own', async () => {
    const shop = await mailShop();
    const html = '<p>One</p><p></p><p>{% if true %}</p><p>Two</p><p>{% endif %}</p>';
    const mail = await shop.preview({ blocks: [text(html)] });

    expect(mail.html.match(/<p [^>]*><br><\/p>/g)).toHaveLength(1);
    expect(mail.text).toContain('One\n\nTwo');
  });

  test('recommends what is in stock, and shows samples only to an editor', async () => {
    const shop = await mailShop();
    const blocks = [{ type: 'products', id: 'picks', count: 3, heading: 'For you' }];
    expect((await shop.preview({ blocks })).text).not.toMatch(/For you|Sample/);
    const editing = await shop.preview({ blocks }, undefined, { samples: true });
    expect(editing.text.match(/Sample product/g)).toHaveLength(3);
    expect(editing.html).toContain('block-picks');

    const names = ['Tent', 'Stove', 'Rope', 'Lamp'];
    await shop.upsertProducts(
      names.map((name) => ({
        sku: name,
        name,
        price: 10,
        url: `https://shop.example/${name}`,
        inStock: name !== 'Rope',
      })),
    );
    const { text: plain } = await shop.preview({ blocks });
    expect(names.filter((name) => plain.includes(`${name} [`))).toEqual(['Tent', 'Stove', 'Lamp']);
    expect(plain.match(/€10\.00/g)).toHaveLength(3);
  });

  test.each([
    [{ blocks: [{ type: 'video' }] }, 'vehicle.detail.blocks.0.type'],
    [{ blocks: [{ type: 'button', lable: 'Go' }] }, 'vehicle.detail.blocks.0'],
    [{ blocks: [{ type: 'content' }] }, 'vehicle.detail.blocks'],
    [{ blocks: [{ type: 'coupon', pool: "x' %}" }] }, 'vehicle.detail.blocks.0.pool'],
    [{ blocks: [text('a', { audience: 'nobody' })] }, 'vehicle.detail.blocks'],
    [{ blocks: Array(101).fill({ type: 'divider' }) }, 'vehicle.detail.blocks'],
    [{ blocks: [], html: '<p>Hi</p>' }, 'vehicle.detail.blocks'],
    [{ html: '<p>Hi</p>', utm: { colour: 'red' } }, 'vehicle.detail.utm'],
  ])('refuses what it cannot draw, by its path (%#)', async (detail, field) => {
    const shop = await mailShop();
    expect(await shop.refusedPreview(detail)).toMatchObject({ field });
  });
});

test('any brand colours leave every text readable', () => {
  const colours = ['#000000', '#ffffff', '#777777', '#ffee00', '#0000ff', '#e0457b'];
  for (const color of colours) {
    for (const other of colours) {
      const brand = { ...DEFAULT_BRAND, color, backgroundColor: other, textColor: color };
      const { card, page, button, ...on } = paletteOf(brand);
      const pairs = [
        [on.text, card],
        [on.link, card],
        [on.quiet, card],
        [on.onButton, button],
        [on.onPage, page],
        [on.quietOnPage, page],
      ];
      for (const [ink, paper] of pairs) expect(contrast(ink, paper)).toBeGreaterThanOrEqual(4.5);
    }
  }
});

describe('MJML and HTML', () => {
  test('Liquid works in text, in attributes and between elements', async () => {
    const shop = await mailShop();
    await shop.baton.track(person(ANA, { firstName: 'A&B', score: 3 }));
    const source = mjml(
      row(`<mj-button href="{{ link | default: "https://shop.example/a" }}" color="{{ ink | default: 'red' }}">
        Hi {{ firstName }}</mj-button>`) +
        `<mj-raw>{% if score < 2 %}</mj-raw>${row('<mj-text>Low</mj-text>')}<mj-raw>{% endif %}</mj-raw>`,
    );
    const mail = await shop.preview({ mjml: source }, ANA);

    expect(hrefs(mail.html)[0]).toBe('https://shop.example/a');
    expect(mail.html).toMatch(/color:red.*Hi A&amp;B/s);
    expect(mail.html).not.toContain('Low');
    expect(mail.text).toMatch(/^Hi A&B \[https:\/\/shop.example\/a\]\s+Unsubscribe/);
  });

  test.each([
    [mjml('<mj-include path="./package.json" type="html" />'), 'may include no file'],
    [mjml(row('<mj-txet>Hi</mj-txet>')), 'Line 1, <mj-txet>'],
    [mjml(`{% if vip %}${row('<mj-text>Hi</mj-text>')}{% endif %}`), 'It would drop {% if vip %}'],
    ['<p>Not MJML</p>', 'The MJML cannot be used'],
  ])('bad MJML is refused with its cause (%#)', async (source, cause) => {
    const shop = await mailShop();
    const { message, field } = await shop.refusedPreview({ mjml: source });
    expect(message).toContain(cause);
    expect(field).toBe('vehicle.detail.mjml');
  });

  test.each([
    ['<p>{{ bio | raw }}</p>', 'Bold'],
    ['<p>{{ name | escape }}</p>', 'A & B'],
    ['<p>&#123;{ name }}</p>', '{{ name }}'],
    ['{% if name %}<a href="tel:1">{% else %}<a href="tel:2">{% endif %}Call</a>', 'Call [tel:1]'],
    ['<head><title>{{ name }}</title></head><body>xliquid0x {{ name }}</body>', 'xliquid0x A & B'],
  ])('the text part says what the HTML shows: %s', async (html, expected) => {
    const shop = await mailShop();
    await shop.baton.track(person(ANA, { bio: '<b>Bold</b>', name: 'A & B' }));
    expect((await shop.preview({ html }, ANA, { transactional: true })).text).toBe(expected);
  });
});
