import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import {
  act,
  button,
  choose,
  inspect,
  press,
  see,
  signIn,
  useConsole,
} from '../support/console.ts';
import { startWebhook } from '../support/providers/webhook.ts';

async function withAudiences(options?) {
  const baton = await startBaton(options);
  await baton.track(
    { event: 'purchase', email: 'ana@example.com', transaction: { total: 120 } },
    { event: 'purchase', email: 'ben@example.com', transaction: { total: 20 } },
  );
  await baton.createAudience('buyers', 'FILTER purchaseCount >= 1');
  await baton.createAudience('spenders', 'FILTER totalSpent >= 100');
  await baton.createAudience('nested', 'FILTER INCLUDE spenders');
  return baton;
}

const names = (page) => page.getByRole('table').getByRole('link').allTextContents();
const listed = (page) => expect.poll(() => names(page));
const tick = (page, name: string) => page.getByLabel(`Select ${name}`, { exact: true }).check();

async function bulk(page, action: string) {
  await press(page, 'Select an action');
  await page.getByRole('menuitem', { name: action }).click();
}

async function customSlugs(baton) {
  const { audiences } = await baton.graphql('{ audiences(kinds: [CUSTOM]) { nodes { slug } } }');
  return audiences.nodes.map(({ slug }) => slug);
}

describe.skipIf(!hasChromium)(`audiences (${NEEDS_CHROMIUM})`, { timeout: 180_000 }, () => {
  const open = useConsole();

  test('the list is searched, sorted and paged, and its URL keeps the view', async () => {
    const baton = await withAudiences();
    for (let count = 10; count < 22; count++) {
      await baton.createAudience(`zone_${count}`, 'FILTER totalSpent > 1000');
    }
    const page = await open(baton, '/audiences');

    await listed(page).toHaveLength(20);

    // The rows in their old order stay until the sorted ones come, and must not be paged from.
    let release;
    const released = new Promise((resolve) => {
      release = resolve;
    });
    await page.route('**/graphql', (route) => released.then(() => route.continue()));
    await press(page, 'Name');
    await page.locator('th[aria-sort="ascending"]').waitFor();
    await page.getByRole('button', { name: 'Next' }).click({ force: true });
    release();
    await expect.poll(async () => (await names(page))[19]).toBe('zone_11');
    await listed(page).toHaveLength(20);
    await press(page, 'Next');
    await listed(page).toEqual(Array.from({ length: 10 }, (_, index) => `zone_${12 + index}`));
    await press(page, 'Name');
    await expect.poll(async () => (await names(page))[0]).toBe('zone_21');
    await listed(page).toHaveLength(20);
    await press(page, 'Show all');
    await listed(page).toHaveLength(30);

    await page.getByLabel('Search audiences').fill('spendrs');
    await listed(page).toEqual(['spenders']);
    await page.reload();
    await listed(page).toEqual(['spenders']);
    await page.getByRole('cell', { name: '1', exact: true }).click();
    await see(page, 'Total spent is at least 100');

    await page.goto('/audiences?search=qqqqqq');
    await see(page, 'No audience matches');
    await page.goto('/audiences/missing');
    await see(page, 'There is no such audience');
  });

  test('a group is made, filled, emptied, renamed and deleted', async () => {
    const baton = await withAudiences();
    const page = await open(baton, '/audiences');
    async function file(action: string, submit: string) {
      await bulk(page, action);
      await choose(page, 'Groups', 'Sale');
      await page.getByRole('heading', { name: action }).click();
      await press(page, submit);
    }

    await press(page, 'New group');
    await page.getByLabel('Name', { exact: true }).fill('Sale');
    await press(page, 'Save');
    await tick(page, 'buyers');
    await tick(page, 'nested');
    await inspect(page, 'audiences-selected');
    await file('Add to groups', 'Add 2 audiences');
    await page.getByRole('link', { name: 'Sale 2' }).click();
    await listed(page).toHaveLength(2);
    await tick(page, 'nested');
    await file('Remove from groups', 'Remove 1 audience');
    await listed(page).toEqual(['buyers']);

    await act(page, 'Sale', 'Rename');
    await page.getByLabel('Name', { exact: true }).fill('Spring');
    await press(page, 'Save');
    await act(page, 'Spring', 'Delete');
    await press(page, 'Delete');
    await see(page, 'Group deleted');
    await listed(page).toHaveLength(18);
  });

  test('deleting names all that will go, takes nothing more, and can be undone', async () => {
    const baton = await withAudiences();
    await baton.createCampaign({ name: 'Spring', audience: 'nested', stages: [{ name: 'One' }] });
    const page = await open(baton, '/audiences');
    const affected = page.getByRole('list', { name: 'Deleted with it' });

    await tick(page, 'buyers');
    await tick(page, 'spenders');
    await press(page, 'Select an action');
    await inspect(page, 'audiences-menu');
    await page.getByRole('menuitem', { name: 'Delete audiences' }).click();
    await see(page.getByRole('table', { name: 'Chosen' }), 'buyers');
    for (const name of ['nested', 'Spring', 'One']) await see(affected, name);
    await inspect(page, 'audiences-in-use');
    await press(page, 'Skip those in use');
    await see(page, '1 audience deleted, and 1 in use kept');
    expect(await customSlugs(baton)).toEqual(['spenders', 'nested']);

    await page.getByRole('link', { name: 'spenders' }).click();
    await act(page, 'spenders', 'Delete');
    await affected.waitFor();
    await baton.createCampaign({ name: 'Late', audience: 'spenders' });
    await press(page, 'Delete these too');
    await see(affected, 'Late');
    expect(await customSlugs(baton)).toHaveLength(2);
    await press(page, 'Delete these too');
    await page.waitForURL('/audiences');
    expect(await customSlugs(baton)).toEqual([]);

    await press(page, 'Show 3 deleted audiences');
    await press(page.getByRole('row', { name: /^nested/ }), 'Restore');
    await see(page, 'Restored “nested”, and what it includes: “spenders”.');
    expect(await customSlugs(baton)).toEqual(['spenders', 'nested']);
  });

  test('an audience is exported, and a managed one is duplicated to edit', async () => {
    const baton = await withAudiences({ env: { BATON_ALLOW_PRIVATE_URLS: '1' } });
    const receiver = await startWebhook({ now: () => baton.clock.now() });
    await baton.createConnection('webhook', receiver.settings, 'Warehouse');
    const page = await open(baton, '/audiences/buyers');

    await press(page, 'Export');
    await choose(page, 'Send it to', 'Warehouse');
    await press(page, 'Start the export');
    await page.waitForURL(/exports/);
    await baton.runJobs(5_000);
    await page.goto('/audiences/buyers/details');
    await see(page.getByRole('table', { name: 'Exports' }), /^2$/);
    await inspect(page, 'audience-exported');

    await page.goto('/audiences/ly_known_email/edit');
    await act(page, 'Known email', 'Duplicate');
    await expect
      .poll(() => page.getByLabel('Name', { exact: true }).inputValue())
      .toBe('Known email (copy)');
    await see(page.getByRole('status', { name: 'Size' }), '2 people');
  });

  test('a viewer downloads the members after signing in again, and sees no editing controls', async () => {
    const baton = await withAudiences();
    await baton.graphql('mutation { createAudienceGroup(input: { name: "Sale" }) { id } }');
    const viewer = await baton.as('VIEWER+PEOPLE');
    const page = await open(viewer, '/audiences');

    await see(page, 'Sale');
    await press(page, 'Download spenders');
    await choose(page, 'Columns', 'Total spent');
    await page.getByRole('heading', { name: /^Download/ }).click();
    await inspect(page, 'audience-download');
    await page.context().clearCookies();
    const download = page.waitForEvent('download');
    // The list polls, and may find out first that the session is gone.
    await button(page, 'Download CSV').dispatchEvent('click');
    await see(page, 'Your session has ended');
    await signIn(page, viewer.key);
    expect(page.logged.splice(0).filter((line) => !line.includes('401'))).toEqual([]);
    const [header, ...rows] = readFileSync(await (await download).path(), 'utf8')
      .trim()
      .split('\r\n');
    expect(header).toBe(
      '"id","userId","email","firstName","lastName","consent.email","totalSpent"',
    );
    expect(rows).toEqual([expect.stringContaining('"ana@example.com",,,,120')]);
    await page.keyboard.press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'detached' });

    expect(await page.getByRole('checkbox').count()).toBe(0);
    expect(await page.getByRole('link', { name: /^New (audience|lookalike)/ }).count()).toBe(0);
    expect(await page.getByRole('button', { name: /New group|Actions for/ }).count()).toBe(0);

    await page.goto('/audiences/buyers/edit');
    await press(page, 'Actions for buyers');
    await expect
      .poll(() => page.getByRole('menuitem').allTextContents())
      .toEqual(['Download CSV', 'History']);
    expect(await button(page, 'Export').count()).toBe(0);
    expect(await page.getByRole('link', { name: 'Edit' }).count()).toBe(0);
  });
});
