import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { TestBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM, PHONE, screenshot } from '../support/browser.ts';
import { TestClock } from '../support/clock.ts';
import { button, inspect, press, see, useConsole } from '../support/console.ts';
import { mailIn } from './mail-support.ts';

describe.skipIf(!hasChromium)(`the console on the demo shop (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();
  // The browser's clock picks the period of the results.
  const baton = new TestBaton({
    env: { BATON_DEMO: '1' },
    clock: new TestClock(new Date().toISOString()),
  });

  beforeAll(() => baton.start());
  afterAll(() => baton.dispose());

  test('the main screens are accessible, and fit a phone', async () => {
    const { id } = await baton.profile({ key: '_uid', value: 'demo-browser-1' });
    const page = await open(baton);
    const desktop = page.viewportSize();

    for (const [name, path, shown] of [
      ['home', '/', 'Last days of the sale'],
      ['campaigns', '/campaigns', 'Keep customers'],
      ['board', '/campaigns/first_order', 'Get an address'],
      ['experiences', '/experiences', 'Trail guide'],
      ['editor', '/experiences/trail_guide', 'Kind of widget'],
      ['experience-results', '/experiences/trail_guide/results', 'Chance of being best'],
      ['candidates', '/candidates', 'Welcome back'],
      ['audience-list', '/audiences', 'Lapsed buyers'],
      ['people-list', '/people', '1,200 people'],
      ['timeline', `/people/${id}/timeline`, 'Viewed a page'],
    ]) {
      await page.setViewportSize(desktop);
      await page.goto(path);
      await see(page, shown);
      await inspect(page, name);

      await page.setViewportSize(PHONE.viewport);
      const width = () => page.evaluate(() => document.documentElement.scrollWidth);
      await expect.poll(width, { message: name }).toBe(PHONE.viewport.width);
      const cutOff = () =>
        page
          .locator('main :is(nav, div:has(> div > table), [role=radiogroup])')
          .evaluateAll((boxes) =>
            boxes
              .filter((box) => box.scrollWidth > box.clientWidth + 1)
              .map((box) => box.textContent),
          );
      await expect.poll(cutOff, { message: name }).toEqual([]);
    }
  });

  test.each([
    ['welcome_series', 'Say hello again'],
    ['abandoned_cart', 'Cart reminder'],
    ['order_confirmation_and_review', 'Review request'],
  ])('the journey %s is drawn, and can be rehearsed at a click', async (slug, step) => {
    const page = await open(baton, `/journeys/${slug}`);
    await see(page, step);
    await screenshot(page, `demo-${slug}`);

    await page.goto(`/journeys/${slug}/rehearsal`);
    await press(page, 'Rehearse');
    await button(page, 'Rehearse again').waitFor();
    await page.locator('iframe').first().scrollIntoViewIfNeeded();
    const mail = mailIn(page);
    await mail.getByText('Hello there,').waitFor();
    await screenshot(page, `demo-${slug}-sample`);
  });

  test('a page that is opened by its address starts at the top', async () => {
    const page = await open(baton, '/people');
    await see(page, '1,200 people');
    await page.evaluate(() => scrollTo(0, 400));

    await page.goto('/history');
    await page.getByRole('article').nth(5).waitFor();
    expect(await page.evaluate(() => scrollY)).toBe(0);
  });

  test("the results show the API's figures", async () => {
    const { campaign } = await baton.graphql(
      '{ campaign(id: "first_order") { results { reached } funnel { reached } lift { difference { value } } } }',
    );
    expect(campaign.results.reached).toBeGreaterThan(0);
    const page = await open(baton, '/campaigns/first_order/results?period=all');

    await see(
      page.getByRole('group', { name: 'Reached' }),
      campaign.results.reached.toLocaleString('en'),
    );
    await see(
      page.getByRole('group', { name: 'Get an address' }),
      campaign.funnel[0].reached.toLocaleString('en'),
    );
    await page.locator('.recharts-area').first().waitFor();
    await see(page, `+${(100 * campaign.lift.difference.value).toFixed(1)} points`);
    await inspect(page, 'results');

    await page.goto('/campaigns/keep_customers/results');
    await page.getByRole('link', { name: 'Set a holdout' }).click();
    await page.getByLabel('Holdout', { exact: true }).waitFor();
  });
});
