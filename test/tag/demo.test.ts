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

  test("a visitor signs in with a token from the shop's server, and out again", async () => {
    bundleTag();
    const baton = await startBaton({ env: { BATON_DEMO: '1' } });
    const page = await newPage();
    const proof = page.locator('#proof');
    const audiences = () => page.evaluate('jstag.loadEntity().then(() => jstag.getSegments())');
    // A browser is new once its first event has arrived, which may be after it has asked.
    const ofStranger = ['all', 'smt_new'];
    const becomesStranger = () => expect.poll(audiences, { timeout: 20_000 }).toEqual(ofStranger);

    await page.goto(`${baton.url}/demo`);
    await proof.getByText('An unproven browser').waitFor();
    await becomesStranger();
    await page.getByRole('button', { name: 'Sign in' }).click();
    await proof.getByText('proven by a token').waitFor();
    const [email] = (await proof.textContent()).split(',');
    await page.evaluate('jstag.flush()');
    await baton.track({ event: 'purchase', email, transaction: { total: 40 } });

    await page.reload();
    await proof.getByText('proven by a token').waitFor();
    expect(await audiences()).not.toEqual(ofStranger);
    await screenshot(page, 'demo-5-signed-in');

    await page.getByRole('button', { name: 'Sign out' }).click();
    await becomesStranger();
    expect([...page.uncaught, ...page.logged]).toEqual([]);
  });
});
