import { describe, expect, test } from 'vitest';
import { formatValue } from '../../web/console/format/values.ts';
import { humanize } from '../../web/console/format/words.ts';
import { itemsIn } from '../../web/console/forms/typed-list.ts';
import { meaningsOf } from '../../web/console/forms/typed-number.ts';
import { destinationsFor } from '../../web/console/start/import/destinations.ts';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { choose, inspect, pickField, press, see, useConsole } from '../support/console.ts';

test.each([
  ['49,50', {}, 'en-US', [49.5]],
  ['49.50', {}, 'de', [49.5]],
  ['1 234,5', {}, 'en-US', [1234.5]],
  ['1,234.5', {}, 'de', [1234.5]],
  ['€20 ', {}, 'de', [20]],
  ['４９', {}, 'ja', [49]],
  ['-0,125', {}, 'en-US', [-0.125]],
  ['1,500', {}, 'en-US', [1500]],
  ['1.085', {}, 'en-US', [1.085]],
  ['1.500', {}, 'en-US', [1.5, 1500]],
  ['1,500', {}, 'nb', [1500, 1.5]],
  ['59,912', { max: 90 }, 'nb', [59.912]],
  ['1.000', { isWhole: true }, 'en-US', [1000]],
  ['1,000', { isWhole: true, max: 12 }, 'en-US', []],
  ['1,5', { isWhole: true }, 'de', []],
  ['150', { max: 100 }, 'en-US', []],
  ['5%', {}, 'en-US', [5, 0.05]],
  ['40 %', { max: 1 }, 'en-US', [0.4]],
  ['10k', {}, 'en-US', []],
])('%s, within %o and typed in %s, may mean %o', (text, bounds, locale, meanings) => {
  expect(meaningsOf(text, bounds, locale)).toEqual(meanings);
});

test.each([
  ['X, Y', 'texts', ['X', 'Y']],
  ['Oslo\u00a0', 'texts', ['Oslo']],
  ['東京、大阪', 'texts', ['東京', '大阪']],
  ['Portland, OR\r\nOslo\n', 'texts', ['Portland, OR', 'Oslo']],
  ['49,50, 1,000', 'numbers', ['49,50', '1,000']],
  ['a.example b.example,c.example', 'words', ['a.example', 'b.example', 'c.example']],
] as const)('%j as a list of %s is %j', (entry, kind, items) => {
  expect(itemsIn(entry, kind)).toEqual(items);
});

test("people's own numbers and column names are shown as they gave them", () => {
  expect(formatValue([2019, 0.125, 0.1 + 0.2])).toBe('2019, 0.125, 0.3');
  expect(destinationsFor('Дата рождения', undefined, []).at(-1)?.items[0]).toEqual({
    value: 'profile.датаРождения',
    label: 'A field of its own',
  });
  expect(humanize('датаРождения')).toBe('Дата рождения');
});

describe.skipIf(!hasChromium)(`typed values (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  async function withResidents() {
    const baton = await startBaton();
    const living = (userId: string, city: string, region: string, lat: number, lon: number) => ({
      event: 'identify',
      userId,
      profile: { city, region, location: { lat, lon } },
    });
    await baton.track(
      living('ana', 'Oslo', 'Oslo', 59.91, 10.75),
      living('ben', 'Portland', 'Oregon', 45.52, -122.68),
      living('cy', 'Portland', 'Oregon', 45.52, -122.6),
      living('di', 'Portland', 'Maine', 43.66, -70.26),
    );
    return baton;
  }

  test('a rule holds what its typist meant, and asks where that is open', async () => {
    const baton = await withResidents();
    await baton.graphql(
      'mutation { createComputedField(input: { name: "注文数", formula: { aggregate: COUNT } }) { id } }',
    );
    const page = await open(baton, '/audiences/new');
    const value = page.getByLabel('Value', { exact: true });
    async function add(field: string, fillIn: () => Promise<unknown>) {
      await press(page, 'Add a rule');
      await pickField(page, field);
      await fillIn();
      await press(page, 'Add rule');
      await page.getByRole('dialog').waitFor({ state: 'detached' });
    }

    await add('Total spent', () => value.pressSequentially('49,50'));
    await add('注文数', async () => {
      await value.fill('1.500');
      await press(page, 'Add rule');
      await inspect(page, 'number-question');
      await press(page, '1500');
    });
    await see(page, '注文数 is at least 1500');
    await add('City', () => value.pressSequentially('Oslo '));
    await add('City', async () => {
      await choose(page, 'Condition', 'equals one of');
      const values = page.getByLabel('Values', { exact: true }).first();
      await values.pressSequentially('Portland, OR\n');
      await inspect(page, 'list-question');
      await press(page, 'Keep “Portland, OR” as one value');
      await values.pressSequentially('X, Y');
    });
    await add('Location', async () => {
      await choose(page, 'Centre on a city', 'Portland');
      await see(page, '2 people around');
      expect(await page.getByLabel('Latitude').inputValue()).toBe('');
      await inspect(page, 'city-question');
      await page.getByLabel('Portland, Maine').check();
    });

    await page.getByLabel('Name', { exact: true }).fill('Typed');
    await page.getByLabel('Expires after').fill('2027-02-01T09:30');
    await press(page, 'Save');
    await press(page, 'Change the date');
    await see(page, 'This time has passed.');
    await page.getByLabel('Expires after').fill('2028-02-01T09:30');
    await press(page, 'Save');
    await page.getByRole('link', { name: 'Backtest' }).click();
    const { audience } = await baton.graphql(
      '{ audience(id: "typed") { rules { ruleSets { rules { value } } } } }',
    );
    expect(audience.rules.ruleSets[0].rules.map((rule) => rule.value)).toEqual([
      49.5,
      1500,
      'Oslo',
      ['Portland, OR', 'X', 'Y'],
      { lat: 43.66, lon: -70.26, km: 25 },
    ]);

    await page.getByLabel(/^As of/).fill('2028-01-01T00:00');
    await press(page, 'Run backtest');
    await press(page, 'Show that');
    await see(page, 'This time is still to come');
  });

  test('a number that cannot be read is never saved as none, and Back keeps a search', async () => {
    const baton = await withResidents();
    await baton.createCampaign({ name: 'Spring', audience: 'all', holdoutPercent: 10 });
    const page = await open(baton, '/campaigns/spring/settings');
    const holdout = page.getByLabel('Holdout', { exact: true });

    await holdout.fill('150');
    await press(page, 'Save');
    await see(page, 'Give a number from 0 to 100.');
    await holdout.fill('12,5 %');
    await press(page, 'Save');
    await see(page, 'Campaign saved');
    const { campaign } = await baton.graphql(
      '{ campaign(id: "spring") { holdoutPercent version } }',
    );
    expect(campaign).toEqual({ holdoutPercent: 12.5, version: 2 });

    await page.getByRole('link', { name: 'People' }).click();
    await page.getByLabel('Search people').fill('ben');
    await page.getByRole('table', { name: '1 person' }).getByRole('link').click();
    await see(page, 'Oregon');
    await page.goBack();
    await page.getByRole('table', { name: '1 person' }).waitFor();
    expect(await page.getByLabel('Search people').inputValue()).toBe('ben');
    expect(page.url()).not.toContain('ben');
  });
});
