import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { bundleTag, STATIC_FOLDER } from '../../scripts/build-tag.js';
import {
  accessibilityProblems,
  hasChromium,
  NEEDS_CHROMIUM,
  PHONE,
  screenshot,
  useBrowser,
} from '../support/browser.ts';
import { html, startSite, strictPolicy } from './site.ts';

const PICTURE = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 50 20">
  <path d="M0 0h50v20H0z" fill="#dfe9f3"/><path d="m0 20 17-14 9 8 7-5 17 11z" fill="#48657f"/>
</svg>`;

const WORDS = { headline: 'Take 10% off your first order', body: 'One letter a month, no more.' };
const ITEMS = ['Ridge jacket', 'Two-person tent', 'Steel flask'].map((title, index) => ({
  title,
  description: 'Back in stock',
  url: `/items/${index}`,
  image: '/picture.svg',
}));
const DETAILS = {
  PRESENT_MESSAGE: { ...WORDS, buttonLabel: 'Got it' },
  TARGET_URL: { ...WORDS, url: '/sale', image: '/picture.svg', dismissLabel: 'No thanks' },
  CAPTURE_LEADS: {
    ...WORDS,
    fields: [{ name: 'firstName' }, { name: 'email', placeholder: 'you@example.com' }],
    consent: { label: 'Email me news and offers' },
  },
  RECOMMEND_CONTENT: { headline: 'Picked for you', items: ITEMS },
};

describe.skipIf(!hasChromium)(`widgets (${NEEDS_CHROMIUM})`, () => {
  const newPage = useBrowser();
  beforeAll(bundleTag);

  async function open(options = {}, css = '') {
    const files = {
      '*': html('<link rel="stylesheet" href="/site.css">', '<div id="slot"></div>'),
      '/site.css': css,
      '/picture.svg': PICTURE,
      '/widgets.js': readFileSync(`${STATIC_FOLDER}/widgets.js`, 'utf8'),
    };
    const page = await newPage(options);
    await page.goto(await startSite(files, strictPolicy()));
    await page.evaluate(`import('/widgets.js').then(({ renderWidget }) => {
      window.outcomes = [];
      window.show = ({ container, ...options }) => {
        window.widget?.close();
        window.widget = renderWidget({
          ...options,
          container: container && document.querySelector(container),
          onOutcome: (outcome, lead) => outcomes.push(lead ? [outcome, lead] : outcome),
        });
        return !!widget;
      };
    })`);

    return {
      page,
      card: page.locator('baton-widget .card'),
      show: (tactic, detail, more = {}) =>
        page.evaluate(`show(${JSON.stringify({ tactic, detail, ...more })})`),
      outcomes: () => page.evaluate('outcomes'),
    };
  }

  test.each([
    ['desktop', { viewport: { width: 1100, height: 640 } }],
    ['phone', PHONE],
  ])(
    'every tactic and layout fits a %s, is accessible and obeys a strict policy',
    async (name, options) => {
      const { page, card, show } = await open(options);
      const cases = Object.entries(DETAILS).flatMap(([tactic, detail]) =>
        ['modal', 'slideout', 'bar', 'inline'].map((layout) => ({ tactic, layout, detail })),
      );

      for (const { tactic, layout, detail } of [
        ...cases,
        { tactic: 'SITE_GATE', layout: 'modal', detail: WORDS },
      ]) {
        const label = `${name}-${layout}-${tactic}`;
        await show(tactic, { ...detail, layout, selector: '#slot' });
        expect(await accessibilityProblems(page), label).toEqual([]);
        await screenshot(page, label);

        const box = await card.evaluate((element) => ({
          ...element.getBoundingClientRect().toJSON(),
          overflow: element.scrollWidth - element.clientWidth,
        }));
        expect(Math.min(box.left, box.top), label).toBeGreaterThanOrEqual(0);
        expect(box.right, label).toBeLessThanOrEqual(options.viewport.width);
        expect(box.bottom, label).toBeLessThanOrEqual(options.viewport.height);
        expect(box.overflow, label).toBe(0);
      }
      expect([...page.uncaught, ...page.logged]).toEqual([]);
    },
  );

  test.each(['modal', 'slideout', 'bar'])("the page's CSS does not reach a %s", async (layout) => {
    const hostile = `html { font-size: 40px } body { transform: scale(0.5); overflow: hidden }
      * { color: red !important; font: italic 30px serif !important; letter-spacing: 9px !important;
          text-transform: uppercase; margin: 7px !important; line-height: 4 !important }
      button, input, h2, dialog, section, .card { display: none !important }`;
    const looks = [];
    for (const css of ['', hostile]) {
      const { card, show } = await open({}, css);
      await show('CAPTURE_LEADS', { ...DETAILS.CAPTURE_LEADS, layout });
      const look = await card.locator('*').evaluateAll((elements) =>
        elements.map((element) => {
          const { color, font } = getComputedStyle(element);
          return [color, font, element.getBoundingClientRect().toJSON()];
        }),
      );
      looks.push(look);
    }
    expect(looks[1]).toEqual(looks[0]);
  });

  test("the page's theme applies, and the experience's wins", async () => {
    const { page, show } = await open({}, ':root { --baton-accent: rgb(0, 100, 0) }');
    const accent = () =>
      page.locator('.primary').evaluate((button) => getComputedStyle(button).backgroundColor);

    await show('CAPTURE_LEADS', { ...WORDS, theme: { accent: 'url(/picture.svg)' } });
    expect(await accent()).toBe('rgb(0, 100, 0)');

    const theme = {
      accent: '#ffd166',
      accentText: '#111',
      background: '#111',
      text: '#fff',
      radius: 0,
    };
    await show('CAPTURE_LEADS', { ...DETAILS.CAPTURE_LEADS, theme });
    expect(await accent()).toBe('rgb(255, 209, 102)');
    expect(await accessibilityProblems(page)).toEqual([]);
    await screenshot(page, 'themed');
  });

  test.each([
    { accent: '#fde047', background: '#111' },
    { accent: '#e11d48', background: '#fef3c7' },
    { accent: '#22c55e', background: 'navy' },
  ])('text stays readable on $accent and $background', async (theme) => {
    const { page, show } = await open();
    await show('CAPTURE_LEADS', { ...DETAILS.CAPTURE_LEADS, theme });
    expect(await accessibilityProblems(page)).toEqual([]);
  });

  test('a form is filled in by keyboard alone, and the focus goes back', async () => {
    const { page, card, show, outcomes } = await open();
    await page.focus('#own');
    const fields = [
      { name: 'email' },
      { name: 'age', type: 'number' },
      { name: 'size', options: ['S', 'M'] },
      { name: 'notes', type: 'textarea' },
    ];
    await show('CAPTURE_LEADS', { ...DETAILS.CAPTURE_LEADS, fields, thanks: 'Welcome!' });
    expect(await page.getByRole('dialog', { name: WORDS.headline }).count()).toBe(1);

    for (const keys of ['ana@example.com', '31', 'M', '', ' ', '\n']) {
      await page.keyboard.press('Tab');
      await page.keyboard.type(keys);
    }
    expect(await page.getByRole('status').textContent()).toBe('Welcome!');

    await page.keyboard.press('Escape');
    expect(await card.count()).toBe(0);
    expect(await page.evaluate('document.activeElement.id')).toBe('own');
    const profile = { age: 31, size: 'M', consent: { email: true } };
    expect(await outcomes()).toEqual([['submit', { email: 'ana@example.com', profile }]]);
  });

  test('a form takes no bad address, and an unticked box says nothing', async () => {
    const { page, show, outcomes } = await open();
    await show('CAPTURE_LEADS', DETAILS.CAPTURE_LEADS);
    for (const email of ['', 'ana', 'ana@example', 'ana@example.com']) {
      await page.getByLabel('Email', { exact: true }).fill(email);
      await page.getByRole('button', { name: 'Sign up' }).click();
    }
    const lead = { email: 'ana@example.com', profile: {} };
    expect(await outcomes()).toEqual([['submit', lead]]);
  });

  test('a tick for texts needs a number with its country code, and says nothing of email', async () => {
    const { page, show, outcomes } = await open();
    const form = { fields: [{ name: 'phone' }], smsConsent: { label: 'Text me offers' } };
    await show('CAPTURE_LEADS', { ...WORDS, ...form });
    await page.getByLabel('Text me offers').check();
    for (const phone of ['', '415 555 2671', '+1 415 555 2671']) {
      await page.getByLabel('Phone').fill(phone);
      await page.getByRole('button', { name: 'Sign up' }).click();
    }
    const profile = { phone: '+1 415 555 2671', consent: { sms: true } };
    expect(await outcomes()).toEqual([['submit', { profile }]]);
  });

  test('each way to dismiss is reported once', async () => {
    const { page, card, show, outcomes } = await open();
    const ways = [
      () => page.getByRole('button', { name: 'Close' }).click(),
      () => page.getByRole('button', { name: 'No thanks' }).click(),
      () => page.keyboard.press('Escape'),
      () => page.mouse.click(5, 5),
      () => page.locator('dialog').evaluate((dialog: any) => dialog.close()),
    ];
    for (const dismiss of ways) {
      await show('TARGET_URL', DETAILS.TARGET_URL);
      await dismiss();
      await card.waitFor({ state: 'detached' });
    }
    expect(await outcomes()).toEqual(ways.map(() => 'dismiss'));
  });

  test('a slide-out leaves the page usable and the focus where it was, and is announced', async () => {
    const { page, show } = await open();
    await page.focus('#own');
    await show('PRESENT_MESSAGE', { ...WORDS, layout: 'slideout' });
    expect(await page.evaluate('document.activeElement.id')).toBe('own');
    await page.click('#own');
    await expect.poll(() => page.locator('[aria-live]').textContent()).toBe(WORDS.headline);
  });

  test('a bar covers neither a slide-out nor a modal', async () => {
    const { page, card, show } = await open(PHONE);
    const showAnother = async (layout) => {
      await page.evaluate('window.widget = undefined');
      await show('PRESENT_MESSAGE', { ...WORDS, layout });
    };
    const bottomOfSlideout = () =>
      card.first().evaluate((each) => each.getBoundingClientRect().bottom);

    await showAnother('slideout');
    const alone = await bottomOfSlideout();
    await showAnother('bar');
    const bar = await card.last().boundingBox();
    await expect.poll(bottomOfSlideout).toBeLessThan(bar.y);
    await screenshot(page, 'together');
    await page.evaluate('widget.close()');
    await expect.poll(bottomOfSlideout).toBe(alone);

    await showAnother('modal');
    await showAnother('bar');
    expect(await page.locator('.bar:popover-open').count()).toBe(0);
  });

  test('a gate opens to its form alone', async () => {
    const { page, card, show, outcomes } = await open();
    await show('SITE_GATE', { ...WORDS, layout: 'bar', fields: [], dismissLabel: 'No' });
    await page.mouse.click(5, 5);
    for (let press = 0; press < 3; press++) await page.keyboard.press('Escape');
    await page.locator('dialog').evaluate((dialog: any) => dialog.close());
    await page.locator('dialog:modal').waitFor();

    expect(await card.getByRole('button').allTextContents()).toEqual(['Continue']);
    await card.getByRole('button').click();
    expect(await card.count()).toBe(0);
    expect(await outcomes()).toEqual(['submit']);
  });

  test('a link to an app is kept', async () => {
    const { card, show } = await open();
    await show('TARGET_URL', { ...DETAILS.TARGET_URL, url: 'whatsapp://send?text=Hi' });
    expect(await card.getByRole('link').getAttribute('href')).toBe('whatsapp://send?text=Hi');
  });

  test('copy stays text, and no link runs code', async () => {
    const { page, card, show } = await open();
    const markup = '<img src=x onerror=alert(1)>';
    const links = ['javascript:alert(1)', ' JaVa\nScRiPt:alert(1)', 'data:text/html,x', 'http://'];

    for (const url of links) {
      const items = [
        { title: 'Bad', url },
        { title: markup, url: '/fine', image: url },
      ];
      await show('RECOMMEND_CONTENT', { headline: markup, body: markup, url, image: url, items });
      expect(await card.locator('h2, p, a').allTextContents()).toEqual([markup, markup, markup]);
      expect(await card.locator('img').count()).toBe(0);
    }
    expect(page.uncaught).toEqual([]);
  });

  test('a detail of another shape gives no widget, or does without the odd part', async () => {
    const { card, show } = await open();
    expect(await show('PRESENT_MESSAGE', { banner: 'a.png' })).toBe(false);
    expect(await show('PRESENT_MESSAGE', { ...WORDS, layout: 'custom' })).toBe(false);
    expect(await show('PRESENT_MESSAGE', { ...WORDS, layout: 'inline' })).toBe(false);

    const nulls = { theme: null, fields: null, consent: null, layout: null, image: null };
    await show('CAPTURE_LEADS', { ...WORDS, ...nulls });
    expect(await card.getByLabel('Email').count()).toBe(1);
    await show('PRESENT_MESSAGE', { ...WORDS, url: null, buttonLabel: 'Got it' });
    expect(await card.getByRole('button', { name: 'Got it' }).count()).toBe(1);
    expect(await show('RECOMMEND_CONTENT', { ...WORDS, items: 'none' })).toBe(true);
  });

  test('a preview stays in its container, takes no focus and leads nowhere', async () => {
    const css = '#slot { position: relative; width: 375px; height: 500px }';
    const { page, card, show, outcomes } = await open({}, css);
    await page.focus('#own');
    await show('TARGET_URL', DETAILS.TARGET_URL, { preview: true, container: '#slot' });
    expect(await page.evaluate('document.activeElement.id')).toBe('own');
    expect(await page.locator('.frame').boundingBox()).toEqual(
      await page.locator('#slot').boundingBox(),
    );

    await card.getByRole('link').click();
    await card.getByRole('button', { name: 'Close' }).click();
    expect(await outcomes()).toEqual(['click', 'dismiss']);
    expect(await card.isVisible()).toBe(true);
  });
});
