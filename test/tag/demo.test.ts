import { describe, expect, test } from 'vitest';
import { bundleTag } from '../../scripts/build-tag.js';
import { startBaton } from '../support/baton.ts';
import {
  accessibilityProblems,
  hasChromium,
  NEEDS_CHROMIUM,
  screenshot,
  useBrowser,
} from '../support/browser.ts';

describe.skipIf(!hasChromium)(`the demo shop (${NEEDS_CHROMIUM})`, () => {
  const newPage = useBrowser();

  test('a visitor signs up, buys, and is recommended something else', async () => {
    bundleTag();
    const baton = await startBaton({ env: { BATON_DEMO: '1' } });
    // So that most runs draw a held-out visitor, whom the shop has to replace.
    await baton.graphql(`mutation {
      updateCampaign(id: "first_order", input: { holdoutPercent: 60 }) { id }
    }`);
    const page = await newPage();
    const widget = page.locator('baton-widget .card');
    const click = (role, name) => page.getByRole(role, { name }).first().click();

    await page.goto(`${baton.url}/demo`);
    await widget.getByLabel('Email', { exact: true }).fill('visitor@demo.example');
    expect(await accessibilityProblems(page)).toEqual([]);
    await screenshot(page, 'demo-1-form');
    await click('button', 'Sign up');
    await widget.getByText('Your first order ships free').waitFor();
    await screenshot(page, 'demo-2-bar');

    await click('link', 'Camp stove');
    await screenshot(page, 'demo-3-product');
    await click('button', 'Add to cart');
    await click('button', 'Pretend to pay €59.90');
    await widget.getByText('Picked for you').waitFor();
    expect(await widget.textContent()).not.toContain('Camp stove');
    await screenshot(page, 'demo-4-recommendations');
    expect((await baton.profile('visitor@demo.example')).fields.totalSpent).toBe(59.9);

    const title = await widget.locator('strong').first().textContent();
    await widget.getByRole('link').first().click();
    await page.getByRole('heading', { name: title, level: 1 }).waitFor();

    await click('button', 'Start again');
    await widget.getByRole('button', { name: 'Sign up' }).waitFor();
    expect([...page.uncaught, ...page.logged]).toEqual([]);
  });
});
