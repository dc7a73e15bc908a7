import type { Locator, Page } from 'playwright-core';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { accessibilityProblems, hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import type { Client } from '../support/client.ts';
import {
  act,
  button,
  choose,
  inspect,
  inspectBothWidths,
  press,
  see,
  useConsole,
} from '../support/console.ts';
import { openReaders, reader } from './broadcast-support.ts';
import { AFTER_ORDER, card, mailStep, openJourneys, order } from './journeys-support.ts';
import { editorOf, mailIn, personalize } from './mail-support.ts';

const mail = (detail: object) => ({
  variants: [
    { provider: 'sendgrid', detail: { subject: 'News', from: 'shop@example.com', ...detail } },
  ],
});

const FROM_A_DOCUMENT =
  '<b style="font-weight:normal;" id="docs-internal-guid-1"><p style="line-height:1.38">' +
  '<span style="font-weight:400">Hi {{ city }}, </span><span style="font-weight:700">new</span>:</p>' +
  '<ul><li style="color:red"><p>Tents</p></li></ul></b>';

const greenPng = (width: number, height: number) =>
  sharp({ create: { width, height, channels: 3, background: '#0b6b4f' } })
    .png()
    .toBuffer();

async function savedDetail(baton: Client) {
  const query = '{ broadcast(id: "news") { experiences { vehicle { detail } } } }';
  return (await baton.graphql(query)).broadcast.experiences[0].vehicle.detail;
}

const field = (page: Page, name: string) => page.getByRole('textbox', { name, exact: true }).last();
const row = (page: Page, name: string) => page.locator('[data-block]').filter({ hasText: name });
const outline = async (page: Page) =>
  (await page.locator('[data-block]').allInnerTexts()).map((text) => text.split('\n')[0]).join();

async function drag(page: Page, from: Locator, to: Locator, share: { x: number; y: number }) {
  await from.hover();
  await page.mouse.down();
  const box = await to.boundingBox();
  if (!box) throw new Error('The target is not on the screen.');
  await page.mouse.move(box.x + box.width * share.x, box.y + box.height * share.y, { steps: 8 });
  await page.locator('[data-over]').waitFor({ state: 'attached' });
  await page.mouse.up();
  // The library swallows clicks for a moment after a drop.
  await page.waitForFunction(() => {
    let isHeard = false;
    document.body.addEventListener(
      'click',
      () => {
        isHeard = true;
      },
      { once: true },
    );
    document.body.click();
    return isHeard;
  });
}

async function dropPicture(page: Page, name: string) {
  const bytes = [...(await greenPng(120, 40))];
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(file.bytes)], file.name));
      return transfer;
    },
    { name, bytes },
  );
  await button(page, 'Choose uploaded').dispatchEvent('drop', { dataTransfer });
}

async function saveAndClose(page: Page) {
  await press(page, 'Save and close');
  await see(page, /^Saved/);
}

describe.skipIf(!hasChromium)(`the mail editor (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('a mail is built from blocks, checked, and sent as it was shown', async () => {
    const { baton, draft, sendgrid } = await openReaders(2);
    await draft('News', mail({}));
    const page = await open(baton, '/broadcasts/news/edit');
    const editor = editorOf(page);
    const preview = mailIn(editor);

    const hasTiptap = () =>
      page.evaluate(async () => {
        const scripts = performance
          .getEntriesByType('resource')
          .filter(({ name }) => name.endsWith('.js'));
        const texts = await Promise.all(
          scripts.map(async ({ name }) => (await fetch(name)).text()),
        );
        return texts.some((text) => text.includes('ProseMirror'));
      });
    await inspect(page, 'mail-form');
    expect(await hasTiptap()).toBe(false);
    await press(page, 'Design the mail');
    await expect.poll(() => editor.locator('iframe').count()).toBe(6);
    expect(await hasTiptap()).toBe(true);
    await see(mailIn(editor), 'Unsubscribe');
    await inspect(page, 'mail-gallery');
    await page.getByRole('button', { name: /^Blank/ }).click();
    await inspect(page, 'mail-blank');

    await press(page, 'Add: Heading');
    await field(page, 'Heading').fill('Hello {{ fristName }}');
    await press(page, 'Add: Text');
    await field(page, 'Text').and(page.locator(':focus')).waitFor();
    await page.keyboard.type('Tents & boots for ');
    await page.keyboard.press('Control+b');
    await personalize(page, 'Text', 'City', "Ana's town");
    await see(field(page, 'Text'), "City or “Ana's town”");
    await page.keyboard.press('Control+b');
    await page.keyboard.type('{% if 2 > 1 %}!{% endif %} ');
    await press(page, 'Link');
    await field(page, 'Link to').and(page.locator(':focus')).waitFor();
    await page.keyboard.type('shop.example/map');
    await page.getByLabel('Do not track this link').check();
    await inspect(page, 'mail-rich-text');
    await press(page, 'Set the link');
    await see(preview, "Tents & boots for Ana's town! https://shop.example/map");
    await page.keyboard.press('Enter');
    await page.keyboard.type('Write');
    await page.keyboard.press('Shift+Home');
    await press(page, 'Link');
    await page.keyboard.type('help@shop.example');
    await page.keyboard.press('Enter');
    await preview.getByRole('link', { name: 'Write' }).waitFor();

    await press(page, 'Add: Columns');
    const columns = editor.locator('[data-target=columns]');
    await drag(page, button(page, 'Add: Button'), columns, { x: 0.75, y: 0.5 });
    await field(page, 'Label').fill('Shop now');
    await field(page, 'Link to').fill('https://shop.example/tents');
    await choose(page, 'Show it to', 'gold');
    await drag(page, row(page, 'Heading'), row(page, 'Text'), { x: 0.5, y: 0.9 });
    expect(await outline(page)).toBe('Text,Heading,Columns,Button');
    await row(page, 'Heading').press('Alt+ArrowUp');
    await page.keyboard.press('Control+d');
    expect(await outline(page)).toBe('Heading,Heading,Text,Columns,Button');
    await page.keyboard.press('ArrowDown');
    await page.keyboard.press('Delete');
    await page.keyboard.press('Delete');
    expect(await outline(page)).toBe('Heading,Columns,Button');
    await page.keyboard.press('Control+z');
    await press(page, 'Undo');
    await press(page, 'Redo');
    expect(await outline(page)).toBe('Heading,Text,Columns,Button');

    await page.getByRole('button', { name: /^\d error/ }).click();
    await inspect(page, 'mail-checks');
    await page.getByRole('listitem').filter({ hasText: 'fristName' }).getByText('Show me').click();
    expect(await field(page, 'Heading').inputValue()).toBe('Hello {{ fristName }}');
    await saveAndClose(page);

    await press(page, 'Review and send');
    await see(page.getByRole('group', { name: 'Checks of the mail' }), 'fristName');
    await inspect(page, 'mail-review');
    await press(page, 'Send now');
    await see(page, 'Go ahead with errors in the mail?');
    await inspect(page, 'mail-errors');
    await press(page, 'Go back');
    await see(page, 'Nothing was changed');
    await page.getByRole('link', { name: 'Show me' }).first().click();

    // The preview is changed in place, and not drawn anew.
    await see(preview, 'Shop now');
    const link = await preview.getByText('Shop now').elementHandle();
    await field(page, 'Heading').fill('Hello {{ firstName }}');
    await editor.getByRole('combobox', { name: 'Preview as' }).fill(reader(1));
    await page.getByRole('option', { name: 'Reader 1' }).click();
    await see(preview, 'Hello Reader 1');
    expect(await link?.evaluate((element) => element.isConnected)).toBe(true);
    await editor.locator('[data-target=button]').click();
    expect(await field(page, 'Label').inputValue()).toBe('Shop now');
    await saveAndClose(page);

    const { blocks } = await savedDetail(baton);
    expect(blocks[1].html).toBe(
      `<p>Tents &amp; boots for <strong>{{ city | default: "Ana's town" }}</strong>{% if 2 > 1 %}!{% endif %} ` +
        '<a data-untracked="" href="https://shop.example/map">https://shop.example/map</a></p>' +
        '<p><a href="mailto:help@shop.example">Write</a></p>',
    );
    expect(blocks[2].columns).toMatchObject([
      [],
      [{ type: 'button', audience: expect.any(String) }],
    ]);

    await press(page, 'Review and send');
    await press(page, 'Send now');
    await see(page, 'has been started');
    await baton.runJobs();
    const sent = sendgrid.mails
      .map(({ content }) => content.at(-1).value)
      .find((html) => html.includes('Hello Reader 0'));
    expect(sent).toContain('href="https://shop.example/map"');
    expect(sent).toContain('Shop now');
  });

  test('a starter takes the brand, a layout and a snippet, and history tells of them', async () => {
    const { baton, draft } = await openReaders(1);
    await draft('News', mail({}));
    const page = await open(baton, '/settings/brand');

    await dropPicture(page, 'logo.png');
    await expect.poll(() => field(page, 'Logo').inputValue()).toMatch(/^\/pictures\/\w+\.png$/);
    const logo = await field(page, 'Logo').inputValue();
    await field(page, 'Logo').fill('');
    await press(page, 'Choose uploaded');
    await page.getByRole('button', { name: /^logo\.png/ }).click();
    expect(await field(page, 'Logo').inputValue()).toBe(logo);

    await field(page, 'Name').fill('Fjell & Co');
    await field(page, 'Postal address').fill('Storgata 1\nOslo');
    await field(page, 'Buttons and links').fill('#0b6b4f');
    await choose(page, 'Font', 'Georgia');
    await see(mailIn(page), 'Fjell & Co, Storgata 1, Oslo');
    await press(page, 'Save');
    await see(page, 'Brand saved');
    await inspectBothWidths(page, 'brand');
    expect(baton.app.catalog.settings.brand.logo).toBe(logo);

    await page.getByRole('link', { name: 'Layouts and snippets' }).click();
    await page.getByRole('link', { name: 'New layout' }).click();
    await row(page, 'Footer').click();
    await field(page, 'Text').fill('You asked for our news.');
    await see(mailIn(page), 'You asked for our news.');
    await press(page, 'Save and close');
    await see(page, 'Give it a name.');
    await field(page, 'Name').fill('Letter');
    await inspect(page, 'mail-layout');
    await saveAndClose(page);

    await page.goto('/broadcasts/news/edit');
    const editor = editorOf(page);
    const preview = mailIn(editor);
    await press(page, 'Design the mail');
    await page.getByRole('button', { name: /^Newsletter/ }).click();
    await choose(page, 'Layout', 'Letter');
    await see(preview, 'You asked for our news.');
    await inspectBothWidths(page, 'mail-starter');
    expect(await field(page, 'Subject').inputValue()).toBe('News');

    const background = () => preview.evaluate((body) => getComputedStyle(body).backgroundColor);
    const inLight = await background();
    await editor.getByTitle('Dark').click();
    await editor.getByTitle('Phone').click();
    await expect.poll(background).not.toBe(inLight);
    await expect.poll(() => preview.evaluate(() => innerWidth)).toBe(375);
    await row(page, 'Text').first().click();
    await field(page, 'Text').press('Control+a');
    await field(page, 'Text').evaluate((text, html) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text/html', html);
      text.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
    }, FROM_A_DOCUMENT);
    await row(page, 'Heading').first().click();
    await field(page, 'Heading').fill('Free shipping');
    await inspect(page, 'mail-phone-dark');
    await press(page, 'Save as a snippet');
    await field(page, 'Name').fill('Offer');
    await page.keyboard.press('Enter');
    await row(page, 'Offer').waitFor();
    await editor.getByText('Text part', { exact: true }).click();
    await see(
      mailIn(editor).and(preview.locator('xpath=self::*[@class="plain-text"]')),
      /Free shipping/i,
    );
    await saveAndClose(page);

    expect((await savedDetail(baton)).blocks.find(({ type }) => type === 'text').html).toBe(
      '<p>Hi {{ city }}, <strong>new</strong>:</p><ul><li>Tents</li></ul>',
    );

    await page.goto('/settings/layouts');
    await inspectBothWidths(page, 'mail-parts');
    await act(page, 'Offer', 'Delete');
    await press(page.getByRole('dialog'), 'Delete');
    await see(page.getByRole('alert'), 'News');

    await page.goto('/history');
    for (const text of [
      'Created the layout or snippet Offer',
      'Heading: Free shipping',
      'Colour of buttons and links',
    ]) {
      await see(page, text);
    }
    await inspect(page, 'mail-history');
  });

  test("a journey's mail has every kind of block, and is filled in from the trigger", async () => {
    const { baton, create, saved } = await openJourneys();
    await baton.track(order('Ana', '1001', 150, { item: { name: 'Blue tent', value: 150 } }));
    await baton.graphql(
      'mutation { createCouponPool(input: { name: "Ten off", codes: ["A", "B"] }) { id } }',
    );
    const steps = [mailStep('thanks', 'Thanks', 'Thanks')];
    const page = await open(baton, await create({ ...AFTER_ORDER, steps }));
    const editor = editorOf(page);
    const preview = mailIn(editor);
    await card(page, 'Thanks').click();
    await press(page, 'Edit the design');
    await page.getByRole('button', { name: '1 note' }).click();
    await press(page, 'Start over');
    await page.getByRole('button', { name: /^Blank/ }).click();
    await press(page, 'Replace');

    await press(page, 'Add: Picture');
    const buffer = await greenPng(600, 500);
    await editor
      .locator('input[type=file]')
      .setInputFiles({ name: 'tent.png', mimeType: 'image/png', buffer });
    await expect
      .poll(() => preview.locator('img').evaluate((img: HTMLImageElement) => img.naturalWidth))
      .toBe(600);
    await inspect(page, 'mail-picture');
    const others = [
      'Columns',
      'Divider',
      'Spacer',
      'Social links',
      'Products',
      'Order lines',
      'Coupon',
      'Logo',
      'Snippet',
      'HTML',
      'Footer',
    ];
    for (const name of others) {
      await press(page, `Add: ${name}`);
      expect.soft(await accessibilityProblems(page), name).toEqual([]);
    }
    await row(page, 'Coupon').click();
    await choose(page, 'Coupon pool', 'Ten off');
    await see(editor, '2 codes left.');
    await see(preview, 'SAMPLE-CODE');
    await row(page, 'Divider').click();
    await choose(page, 'Place', 'Column 2');
    await editor.getByRole('combobox', { name: 'Preview as' }).click();
    await page.getByRole('option', { name: 'Ana' }).click();
    await see(preview, 'Blue tent');

    await row(page, 'HTML').click();
    await press(page, 'Add: Text');
    await page.keyboard.type('Order ');
    await press(page, 'Personalize: Text');
    await see(page, 'First name');
    await inspect(page, 'mail-values');
    await page.keyboard.type('number of the');
    await page.keyboard.press('Enter');
    await page.keyboard.press('Enter');
    await see(preview, 'Order 1001');

    // Half-typed Liquid leaves the last preview in view, where it was.
    const top = async () => (await editor.locator('iframe').boundingBox())?.y;
    const scrolledTo = await top();
    expect(scrolledTo).toBeLessThan(0);
    await page.keyboard.type(' {{ city');
    await see(editor.getByRole('status'), /This cannot be used: output "\{\{ city/);
    await inspect(page, 'mail-fault');
    await page.keyboard.type(' }}.');
    await see(preview, 'Order 1001 .');
    expect(await top()).toBe(scrolledTo);
    await field(page, 'Text').getByText('City').click();
    await field(page, 'Its Liquid').fill('{{ fristName }}');
    await inspectBothWidths(page, 'mail-chip');

    // The canvas behind has an undo too, which must not take a second step back.
    await press(page, 'Delete');
    await page.keyboard.press('Control+z');
    await see(row(page, 'Text'), 'Frist name');
    await press(page, 'Save and close');
    await page.getByText('You have unsaved changes.').waitFor({ state: 'hidden' });
    const { blocks, text } = (await saved()).steps[0].send.vehicle.detail;
    expect(text).toBeUndefined();
    expect(blocks.map(({ type }) => type).join()).toBe(
      'picture,columns,spacer,social,products,lines,coupon,logo,snippet,html,text,footer',
    );
    expect(blocks[1].columns).toMatchObject([[], [{ type: 'divider' }]]);
    expect(blocks[6].pool).toBe('ten_off');

    await press(page, 'Publish');
    await see(page.getByRole('dialog'), 'Nobody has the field "fristName"');
    await inspect(page, 'mail-journey-publish');
    await press(page.getByRole('dialog'), 'Publish');
    await press(page, 'Go back');
    expect((await saved()).status).toBe('DRAFT');
  });

  test('HTML opens as it is, is not replaced unasked, and a viewer can only look', async () => {
    const { baton, draft } = await openReaders(1);
    const html =
      '<p style="color: red">Old <a href="/sale">sale</a></p><meta http-equiv="refresh" content="0;/">';
    await draft('News', mail({ html, text: 'Old sale' }));
    const page = await open(baton, '/broadcasts/news/edit');

    await press(page, 'Edit the design');
    expect(await field(page, 'HTML').inputValue()).toBe(html);
    await see(mailIn(editorOf(page)), 'Old sale');
    await inspect(page, 'mail-html');
    await press(page, 'Start over');
    await page.getByRole('button', { name: /^Blank/ }).click();
    await press(page, 'Replace');
    await press(page, 'Add: Divider');
    await press(page, 'Undo');
    await press(page, 'Undo');
    expect(await field(page, 'Text part').inputValue()).toBe('Old sale');
    await press(page, 'Back to the form');
    expect(await page.getByText('You have unsaved changes.').count()).toBe(0);

    await press(page, 'Review and send');
    await press(page, 'Send now');
    await press(page, 'Go ahead');
    await see(page, 'has been started');

    const blocks = [{ type: 'text', html: '<p style="color: red">Red</p>' }, { type: 'picture' }];
    await draft('Other', mail({ blocks }));
    const viewer = await open(await baton.as('VIEWER'), '/broadcasts/other/edit');
    await viewer.getByRole('link', { name: 'View the design' }).click();
    await editorOf(viewer).locator('[data-target=text]').click();
    await viewer.keyboard.press('Delete');
    expect(await field(viewer, 'Text').inputValue()).toBe(blocks[0].html);
    expect(await field(viewer, 'Text').isDisabled()).toBe(true);
    expect(await button(viewer, 'Add: Text').count()).toBe(0);

    const uploads: string[] = [];
    viewer.on('request', (request) => request.url().includes('/pictures?') && uploads.push('one'));
    await row(viewer, 'Picture').click();
    await dropPicture(viewer, 'tent.png');
    await row(viewer, 'Text').click();
    expect(uploads).toEqual([]);
  });
});
