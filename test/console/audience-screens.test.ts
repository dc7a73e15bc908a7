import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { TestBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM, PHONE } from '../support/browser.ts';
import { TestClock } from '../support/clock.ts';
import { act, choose, inspect, pickField, press, see, useConsole } from '../support/console.ts';

const LAPSED = {
  connector: 'OR',
  ruleSets: [
    {
      rules: [
        { field: 'purchaseCount', operator: 'AT_LEAST', value: 1 },
        { field: 'lastSeen', operator: 'AFTER', value: 'now-30d', excluded: true },
      ],
    },
    { rules: [{ audience: 'baton_repeat_buyers' }] },
  ],
};

const figure = (page, name: string) => page.getByRole('group', { name, exact: true });
const written = (count: number) => count.toLocaleString('en');

async function expectFitsPhone(page) {
  await page.setViewportSize(PHONE.viewport);
  await expect
    .poll(() => page.evaluate(() => document.documentElement.scrollWidth))
    .toBe(PHONE.viewport.width);
}

describe.skipIf(!hasChromium)(
  `audiences on the demo shop (${NEEDS_CHROMIUM})`,
  {
    timeout: 240_000,
  },
  () => {
    const open = useConsole();
    // The browser's clock picks the periods.
    const baton = new TestBaton({
      env: { BATON_DEMO: '1' },
      clock: new TestClock(new Date().toISOString()),
    });

    beforeAll(async () => {
      await baton.start();
      await baton.createAudience('worth_a_call', LAPSED);
      await baton.runJobs(60 * 60_000);
    });
    afterAll(() => baton.dispose());

    test.each([
      ['audiences', '', 'worth_a_call'],
      ['audience-edit', '/worth_a_call/edit', 'Sample profiles'],
      ['audience-metrics', '/lapsed_buyers', 'Size over time'],
      ['audience-details', '/baton_repeat_buyers/details', 'worth_a_call'],
      ['audience-characteristics', '/worth_a_call/characteristics', 'Shopping'],
      ['audience-logs', '/worth_a_call/logs', 'Created.'],
    ])('%s is accessible, and fits a phone', async (name, path, shown) => {
      const page = await open(baton, `/audiences${path}`);
      await see(page, shown);
      await inspect(page, name);
      await expectFitsPhone(page);
    });

    test('each type of field has an accessible rule panel', async () => {
      const page = await open(baton, '/audiences/new');
      await inspect(page, 'audience-new');
      await press(page, 'Add a rule');
      await see(page, 'Total spent');
      await inspect(page, 'rule-fields');

      for (const field of ['Total spent', 'City', 'Last seen', 'Location']) {
        await pickField(page, field);
        await inspect(page, `rule-${field.toLowerCase().replace(' ', '-')}`);
        await press(page, 'All fields');
      }
      await page.getByRole('tab', { name: 'Audience' }).click();
      await see(page, 'worth_a_call');
      await inspect(page, 'rule-audiences');

      await page.getByRole('tab', { name: 'Attribute' }).click();
      await pickField(page, 'Events');
      await choose(page, 'Key', 'purchase');
      await page.getByRole('checkbox', { name: '2', exact: true }).check();
      await see(page, 'This rule matches');
      await inspect(page, 'rule-map');
    });

    test('fields are filtered by coverage and topic, and an unsaved rule is backtested', async () => {
      const page = await open(baton, '/audiences/new');
      await press(page, 'Add a rule');
      await see(page, 'Cart value');
      await choose(page, 'Coverage', 'At least 50%');
      await page.getByText('Cart value').waitFor({ state: 'hidden' });

      await page.getByLabel('Search for a field').fill('tent');
      await page
        .getByRole('button', { name: /^Affinities › .*Tents/ })
        .first()
        .click();
      await page.getByLabel('Value', { exact: true }).fill('0.125');
      await press(page, 'Add rule');
      await see(page, /Tents is at least 0.125/);

      await press(page, 'Backtest');
      await press(page, 'A week ago');
      await see(figure(page, 'Members then'), /^[1-9][\d,]*$/);
      await inspect(page, 'builder-backtest');
    });

    test("overlap and backtest show the API's figures", async () => {
      const page = await open(baton, '/audiences/worth_a_call/overlap');
      await choose(page, 'Compare with', 'Known email');
      const { audience } = await baton.graphql(
        '{ audience(id: "worth_a_call") { overlap(with: "ly_known_email") { both onlyOther } } }',
      );
      await see(figure(page, 'In both'), written(audience.overlap.both));
      await see(figure(page, 'Only in Known email'), written(audience.overlap.onlyOther));
      await inspect(page, 'audience-overlap');

      await page.getByRole('link', { name: 'Backtest' }).click();
      await press(page, '30 days ago');
      await page.waitForURL(/asOf=/);
      const { backtest } = await baton.graphql(
        'query ($asOf: DateTime!) { backtest(audience: "worth_a_call", asOf: $asOf) { size } }',
        { asOf: new URL(page.url()).searchParams.get('asOf') },
      );
      expect(backtest.size).not.toBe(await baton.size('worth_a_call'));
      await see(figure(page, 'Members then'), written(backtest.size));
      await inspect(page, 'audience-backtest');
    });

    test('a lookalike is trained, and retrained to another size', async () => {
      const page = await open(baton, '/audiences/baton_repeat_buyers');
      await act(page, 'Repeat buyers', 'Find lookalikes');
      await page.getByLabel('Name', { exact: true }).fill('Likely loyal');
      await page.getByLabel('How many people').fill('40');
      await press(page, 'Find lookalikes');
      await see(page, 'Choose the people to pick from.');
      await choose(page, 'Chosen from', 'Known email');
      await inspect(page, 'lookalike-new');
      await press(page, 'Find lookalikes');

      await page.waitForURL(/model$/);
      await baton.runJobs();
      await see(figure(page, 'Members'), /^40$/);
      await inspect(page, 'lookalike-model');

      await press(page, 'Retrain');
      await page.getByLabel('How many people').fill('55');
      await press(page.getByRole('dialog'), 'Retrain');
      await page.getByRole('dialog').waitFor({ state: 'detached' });
      await baton.runJobs();
      await see(figure(page, 'Members'), /^55$/);
    });
  },
);
