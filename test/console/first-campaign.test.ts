import { describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { choose, inspect, pickField, press, see, useConsole } from '../support/console.ts';

const ORDERS = `Email,First name,Order ID,Order date,Total
ana@example.com,Ana,1001,2027-01-05,80
ana@example.com,Ana,1002,2027-01-20,70
ben@example.com,Ben,1003,2027-01-21,240
cy@example.com,Cy,1004,2027-01-22,15
`;

const follow = (page, name: string) =>
  page.getByRole('link', { name, exact: true }).first().click();

async function importOrders(page) {
  await see(page, 'Bring in your data');
  await inspect(page, 'first-start');
  await follow(page, 'Import a file');
  await page
    .locator('input[type=file]')
    .setInputFiles({ name: 'orders.csv', mimeType: 'text/csv', buffer: Buffer.from(ORDERS) });
  await choose(page, 'Each row is', 'A purchase');
  await see(page, 'Import 4 rows');
  await inspect(page, 'first-mapping');
  await press(page, 'Import 4 rows');
  await see(page, 'orders.csv is imported');
}

async function buildAudience(page) {
  await follow(page, 'Build an audience');
  await page.getByLabel('Name', { exact: true }).fill('Big spenders');
  await press(page, 'Add a rule');
  await pickField(page, 'Total spent');
  await page.getByLabel('Value', { exact: true }).pressSequentially('1,000');
  await page.keyboard.press('Tab');
  expect(await page.getByLabel('Value', { exact: true }).inputValue()).toBe('1000');
  await page.getByLabel('Value', { exact: true }).fill('100');
  await press(page, 'Add rule');
  await see(page.getByRole('status', { name: 'Size' }), '2 people');
  await page.getByRole('switch', { name: 'Enable for personalization' }).check();
  await inspect(page, 'first-builder');
  await press(page, 'Save');
  await see(page.getByRole('group', { name: 'Members' }), /^2$/);
}

async function makeCampaign(page) {
  await press(page, 'Actions for Big spenders');
  await page.getByRole('menuitem', { name: 'Start a campaign' }).click();
  await page.getByLabel('Name', { exact: true }).fill('Loyalty');
  await page.getByRole('radio', { name: /Step by step/ }).click();
  await page.getByLabel('Name of stage 1').fill('Order again');
  await choose(page, 'Conversion of stage 1', 'Repeat buyers');
  await press(page, 'Add a stage');
  await page.getByLabel('Name of stage 2').fill('Say thanks');
  await press(page, 'Create campaign');
}

async function publishIn(page, stage: string, name: string) {
  await page
    .getByRole('region', { name: stage })
    .getByRole('link', { name: 'Add an experience' })
    .click();
  await page.getByLabel('Name', { exact: true }).fill(name);
  await page.getByLabel('Headline', { exact: true }).fill(name);
  await press(page, 'Save draft');
  await press(page, 'Publish');
  await see(page.getByRole('group', { name: 'Reach' }), '1 person');
  await press(page.getByRole('dialog'), 'Publish');
  await see(page, `“${name}” is published`);
  await follow(page, 'Loyalty');
}

describe.skipIf(!hasChromium)(`a marketer's first hour (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('from an empty store to an explained decision and a reverted edit', {
    timeout: 300_000,
  }, async () => {
    const baton = await startBaton();
    const page = await open(baton);

    await importOrders(page);
    await buildAudience(page);
    await makeCampaign(page);
    await publishIn(page, 'Order again', 'Free shipping');
    await publishIn(page, 'Say thanks', 'Thank you');
    await see(page, 'Thank you');
    await inspect(page, 'first-board');

    // The website asks what each of them should see.
    expect(await baton.decide('ana@example.com')).toEqual(['thank_you']);
    expect(await baton.decide('ben@example.com')).toEqual(['free_shipping']);
    expect(await baton.decide('cy@example.com')).toEqual([]);

    await follow(page, 'People');
    await follow(page, 'Ben');
    await follow(page, 'Timeline');
    await page.getByRole('button', { name: /Delivered/ }).click();
    await see(page, /Total spent is .*\? Yes, it is 240/);
    await inspect(page, 'first-decision');

    await follow(page, 'Audiences');
    await follow(page, 'Big spenders');
    await follow(page, 'Edit');
    await press(page, 'Edit rule 1');
    await page.getByLabel('Value', { exact: true }).fill('10');
    await press(page, 'Update rule');
    await press(page, 'Save');
    await see(page.getByRole('group', { name: 'Members' }), /^3$/);

    await follow(page, 'History');
    await see(page, 'Revert to before this');
    await inspect(page, 'first-history');
    await page.getByRole('button', { name: 'Revert to before this' }).first().click();
    await press(page.getByRole('dialog'), 'Revert');
    await see(page, 'Reverted');

    await follow(page, 'Audiences');
    // History has a link of the same name.
    await page.getByRole('heading', { name: 'Audiences', level: 1 }).waitFor();
    await follow(page, 'Big spenders');
    await see(page.getByRole('group', { name: 'Members' }), /^2$/);
    expect(await baton.decide('cy@example.com')).toEqual([]);
  });
});
