import { describe, expect, test } from 'vitest';
import { ALLOW_PRIVATE, database } from '../data/support.ts';
import { tempFolder } from '../history/support.ts';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import {
  act,
  button,
  choose,
  inspectBothWidths,
  press,
  see,
  useConsole,
} from '../support/console.ts';
import { postgres } from '../support/stores.ts';

const skipReason = postgres.skipReason ?? (hasChromium ? undefined : NEEDS_CHROMIUM);

describe.skipIf(skipReason)(`data in and out ${skipReason ?? ''}`, () => {
  const open = useConsole();

  test('an admin reads a database, and exports to a warehouse', async () => {
    const { url } = await database(`CREATE TABLE customers (email text, called text, status text);
      INSERT INTO customers VALUES ('ana@example.com', 'Ana', 'subscribed'),
        ('ben@example.com', 'Ben', 'paused'), ('nobody', 'Cy', 'subscribed')`);
    const baton = await startBaton({ env: { ...ALLOW_PRIVATE, BATON_EXPORT_DIR: tempFolder() } });
    const page = await open(baton, '/start');
    await page.getByRole('link', { name: 'Databases' }).click();
    await page.getByRole('link', { name: 'Add a source' }).click();

    await page.getByLabel('Name').fill('Customers');
    await page.getByLabel('URL').fill(url);
    await page.getByLabel('Query', { exact: true }).fill('SELECT * FROM custmers');
    await press(page, 'Test the query');
    await see(page, 'relation "custmers" does not exist');
    await page.getByLabel('Query', { exact: true }).fill('SELECT * FROM customers');
    await press(page, 'Test the query');
    await page.getByRole('checkbox', { name: 'paused' }).check();
    expect(await button(page, 'Save and read').isDisabled()).toBe(true);
    await inspectBothWidths(page, 'source-question');
    await press(page, 'Only these');
    await see(page, 'What the rows hold');
    await choose(page, 'Where called goes', 'First name');
    await inspectBothWidths(page, 'source-mapping', page.getByText('What the rows hold'));
    await press(page, 'Save and read');
    await see(page, 'Source saved');

    await baton.runJobs();
    await see(page, '1 row refused (row 3)');
    await inspectBothWidths(page, 'source');
    expect((await baton.graphql('{ sources { mapping } }')).sources[0].mapping.optOut).toEqual([
      { column: 'status', values: ['paused'], others: [] },
    ]);
    expect((await baton.profile('ben@example.com')).fields).toMatchObject({
      firstName: 'Ben',
      'consent.email': false,
    });
    await act(page, 'Customers', 'Pause');
    await page.getByRole('link', { name: 'Databases' }).click();
    await see(page.getByRole('table'), 'Paused');
    await inspectBothWidths(page, 'sources');

    await page.goto('/integrations/warehouse');
    await press(page, 'Add an export');
    await page.getByLabel('Name').fill('Analytics');
    await page.getByLabel('Folder').fill('../analytics');
    await press(page, 'Save');
    await see(page, 'and not a path');
    await page.getByLabel('Folder').fill('analytics');
    await press(page, 'Save');
    await see(page, 'Export saved');
    await baton.runJobs();
    await see(page, 'Batch 1');
    await inspectBothWidths(page, 'warehouse');
  });
});
