import { describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { button, choose, inspect, pickField, press, see, useConsole } from '../support/console.ts';

const DAY_MS = 24 * 60 * 60_000;

async function withShoppers() {
  const baton = await startBaton();
  const bought = (userId: string, total: number, daysAgo: number, profile: object) => ({
    event: 'purchase',
    userId,
    timestamp: new Date(baton.clock.now() - daysAgo * DAY_MS).toISOString(),
    transaction: { total },
    profile,
  });
  await baton.track(
    bought('ana', 120, 2, { city: 'Oslo', location: { lat: 59.91, lon: 10.75 }, vip: true }),
    bought('ben', 40, 20, { city: 'Portland, OR', location: { lat: 45.5, lon: -122.7 } }),
    bought('cy', 300, 60, { city: '<b>Rome</b>', vip: false }),
    { event: 'view', userId: 'di' },
  );
  return baton;
}

const sizeIs = (page, text: string) => see(page.getByRole('status', { name: 'Size' }), text);
const nameField = (page) => page.getByLabel('Name', { exact: true });
const filterField = (page) => page.getByRole('textbox', { name: 'Filter' });
const showView = (page, view: string) => page.getByText(view, { exact: true }).click();

async function stored(baton, id: string) {
  const query =
    'query ($id: ID!) { audience(id: $id) { name filter size personalization expiresAt } }';
  return (await baton.graphql(query, { id })).audience;
}

async function save(page) {
  await press(page, 'Save');
  await see(page, 'Size over time');
}

describe.skipIf(!hasChromium)(
  `the audience builder (${NEEDS_CHROMIUM})`,
  { timeout: 180_000 },
  () => {
    const open = useConsole();

    test('the size follows each rule, connector and exclusion, and the saved audience agrees', async () => {
      const baton = await withShoppers();
      const page = await open(baton, '/audiences/new');
      await nameField(page).fill('Chosen');
      expect(await button(page, 'Save').isDisabled()).toBe(true);

      await press(page, 'Add a rule');
      await pickField(page, 'Total spent');
      await press(page, 'Add rule');
      await see(page, 'Give a value.');
      await choose(page, 'Condition', 'is between');
      await page.getByLabel('From', { exact: true }).fill('500');
      await page.getByLabel('To', { exact: true }).fill('400');
      await press(page, 'Add rule');
      await see(page, /the smaller first/);
      await page.getByLabel('From', { exact: true }).fill('100');
      await press(page, 'Add rule');
      await sizeIs(page, '2 people');

      await press(page, 'Add a rule');
      await pickField(page, 'City');
      await page.getByRole('checkbox', { name: 'Portland, OR' }).check();
      await page.getByTitle('<b>Rome</b>: 1 person').click();
      await see(page, 'This rule matches 2 people');
      await press(page, 'Add rule');
      await sizeIs(page, '1 person');
      await press(page, 'and, between rules');
      await sizeIs(page, '3 people');
      await press(page, 'Included: rule 2');
      await sizeIs(page, '1 person');

      await press(page, 'Add a rule set');
      await page.getByRole('tab', { name: 'Audience' }).click();
      await choose(page, 'Type', 'Lifecycle');
      await page.getByRole('button', { name: /^New/ }).click();
      await press(page, 'and, between rule sets');
      await sizeIs(page, '2 people');
      await press(page, 'Included: rule set 2');
      await sizeIs(page, '0 people');
      await press(page, 'Remove rule set 2');
      await press(page, 'Remove');

      await page.getByRole('switch').check();
      await page.getByLabel('Expires after').fill('2030-01-31T09:30');
      await page.getByLabel('Slug').fill('all');
      await press(page, 'Save');
      await expect.poll(() => page.getByLabel('Slug').getAttribute('aria-invalid')).toBe('true');
      await page.getByLabel('Slug').fill('picked');
      await save(page);
      expect(await stored(baton, 'picked')).toMatchObject({
        size: 1,
        personalization: true,
        expiresAt: '2030-01-31T09:30:00.000Z',
      });
      expect((await stored(baton, 'picked')).filter).toContain(
        'IN ("Portland, OR", "<b>Rome</b>")',
      );
    });

    test('dates, map keys, yes or no and places each make the rule that they show', async () => {
      const baton = await withShoppers();
      const page = await open(baton, '/audiences/new');
      async function add(field: string, fillIn: () => Promise<unknown>, matches: string) {
        await press(page, 'Add a rule');
        await pickField(page, field);
        await fillIn();
        await see(page, `This rule matches ${matches}`);
        await press(page, 'Add rule');
        await page.getByRole('dialog').waitFor({ state: 'detached' });
      }

      await add('Last seen', () => press(page, '30 days'), '3 people');
      await add('Vip', () => choose(page, 'Value', 'Yes'), '1 person');
      await add('Location', () => choose(page, 'Centre on a city', 'Oslo'), '1 person');
      await add('Events', () => page.getByLabel('Map exists').check(), '4 people');
      await add(
        'Events',
        async () => {
          await choose(page, 'Key', 'purchase');
          await page.getByLabel('Value', { exact: true }).fill('1');
        },
        '3 people',
      );
      await add(
        'First seen',
        async () => {
          await page.getByText('Specific').click();
          await page.getByLabel('Day').fill('2020-01-31');
        },
        '4 people',
      );

      await nameField(page).fill('All kinds');
      await save(page);
      const { audience } = await baton.graphql(
        '{ audience(id: "all_kinds") { rules { ruleSets { rules { field key operator value } } } } }',
      );
      expect(audience.rules.ruleSets[0].rules.map(Object.values)).toEqual([
        ['lastSeen', null, 'AFTER', 'now-30d'],
        ['vip', null, 'EQUALS', true],
        ['location', null, 'WITHIN', { lat: 59.91, lon: 10.75, km: 25 }],
        ['events', null, 'EXISTS', null],
        ['events', 'purchase', 'AT_LEAST', 1],
        ['firstSeen', null, 'AFTER', '2020-01-31'],
      ]);
    });

    test('sets, any key, a range of dates and the filters on fields work too', async () => {
      const baton = await withShoppers();
      await baton.track({ event: 'view', userId: 'ana', channel: 'app' });
      const page = await open(baton, '/audiences/new');

      await press(page, 'Add a rule');
      await choose(page, 'Coverage', 'At least 75%');
      await page.getByRole('button', { name: /^Channels/ }).waitFor({ state: 'detached' });
      await choose(page, 'Coverage', 'At least 25%');
      await pickField(page, 'Channels');
      await page.getByRole('checkbox', { name: 'app' }).check();
      await press(page, 'View samples');
      await see(page.getByRole('dialog', { name: 'View samples' }), 'ana');
      await press(page, 'Add rule');

      await press(page, 'Add a rule');
      await pickField(page, 'Events');
      await page.getByLabel('Any key').check();
      await page.getByLabel('Value', { exact: true }).fill('1');
      await see(page, 'This rule matches 4 people');
      await press(page, 'Add rule');

      await press(page, 'Add a rule');
      await pickField(page, 'Last purchase');
      await choose(page, 'Condition', 'is between');
      await press(page.getByRole('group', { name: 'From' }), '30 days');
      await press(page.getByRole('group', { name: 'To' }), '1 day');
      await see(page, 'This rule matches 2 people');
      await press(page, 'Add rule');

      await nameField(page).fill('More kinds');
      await save(page);
      expect(await stored(baton, 'more_kinds')).toMatchObject({ size: 1 });
    });

    test('FilterQL marks a mistake, translates both ways, and keeps what the builder cannot show', async () => {
      const baton = await withShoppers();
      const page = await open(baton, '/audiences/new');
      await showView(page, 'FilterQL');

      await filterField(page).fill('FILTER AND (\n  totalSpent >= >= 100\n)');
      await see(page, /at line 2, column 17/);
      expect(await page.locator('.cm-mistake').allTextContents()).toEqual(['>=']);
      await inspect(page, 'filter-mistake');

      await filterField(page).fill('FILTER totalSpent >= 100');
      await sizeIs(page, '2 people');
      await showView(page, 'Builder');
      await see(page, 'Total spent is at least 100');
      await press(page, 'Included: rule 1');
      await showView(page, 'FilterQL');
      await see(filterField(page), 'NOT');

      const twoFields = 'FILTER totalSpent > purchaseCount -- mine';
      await filterField(page).fill(twoFields);
      await showView(page, 'Builder');
      await see(page, 'The builder cannot show this filter');
      await press(page, 'Back to FilterQL');
      expect(await filterField(page).textContent()).toBe(twoFields);

      await nameField(page).fill('Typed');
      await save(page);
      await see(page, 'totalSpent > purchaseCount');
    });

    test("typed work survives a stray click, a cycle and someone else's edit", async () => {
      const baton = await withShoppers();
      await baton.createAudience('big', 'FILTER totalSpent >= 100');
      await baton.createAudience('outer', 'FILTER INCLUDE big');
      const page = await open(baton, '/audiences/big/edit');

      await press(page, 'Edit rule 1');
      await page.getByLabel('Value', { exact: true }).fill('200');
      await page.keyboard.press('Escape');
      await press(page, 'Keep editing');
      await press(page, 'Update rule');
      await page.getByRole('link', { name: 'People' }).click();
      await press(page, 'Keep editing');

      await press(page, 'Add a rule');
      await page.getByRole('tab', { name: 'Audience' }).click();
      await page.getByRole('button', { name: /^outer/ }).click();
      await press(page, 'Save');
      await see(page.getByRole('alert'), /outer.*big/);
      await press(page, 'Remove rule 2');
      await press(page, 'Remove');

      await baton.graphql(
        'mutation { updateAudience(id: "big", input: { name: "Large" }) { id } }',
      );
      await expect.poll(() => nameField(page).inputValue()).toBe('Large');
      await save(page);
      expect(await stored(baton, 'big')).toMatchObject({ name: 'Large', size: 1 });
    });

    test('a rule that is being typed does not replace one that someone else adds meanwhile', async () => {
      const baton = await withShoppers();
      await baton.createAudience('big', 'FILTER totalSpent >= 100');
      const page = await open(baton, '/audiences/big/edit');

      await press(page, 'Add a rule');
      await pickField(page, 'Last seen');
      await baton.graphql(
        'mutation ($filter: String) { updateAudience(id: "big", input: { rules: { filter: $filter } }) { id } }',
        { filter: 'FILTER AND (totalSpent >= 100, EXISTS city)' },
      );
      await see(page, 'City exists');
      await see(page, 'You now see the new version of: Rules.');
      await press(page, 'Add rule');
      await save(page);
      expect((await stored(baton, 'big')).filter).toMatch(/totalSpent.*EXISTS city.*lastSeen/s);
    });

    test('a new name, and a look at the other view, leave the definition alone', async () => {
      const baton = await withShoppers();
      await baton.createAudience('big', 'FILTER totalSpent >= 100');
      const page = await open(baton, '/audiences/big/edit');

      await showView(page, 'FilterQL');
      await see(filterField(page), 'totalSpent >= 100');
      await nameField(page).fill('Large');
      await save(page);
      await page.getByRole('link', { name: 'Logs' }).click();
      await see(page, 'Changed its name.');
    });
  },
);
