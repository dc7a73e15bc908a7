import { describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { act, press, see, useConsole } from '../support/console.ts';

describe.skipIf(!hasChromium)(`repeated and empty requests (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('a double click or a lost answer makes one copy, and an idle save says so', async () => {
    const baton = await startBaton();
    const id = await baton.createAudience('gold', 'FILTER plan = "gold"');
    const copies = () =>
      [...baton.app.catalog.audiences.values()].filter(({ name }) => /copy/i.test(name)).length;
    const page = await open(baton, `/audiences/${id}`);

    await press(page, 'Actions for gold');
    await page.getByRole('menuitem', { name: 'Duplicate' }).evaluate((item: HTMLElement) => {
      item.click();
      item.click();
    });
    await page.waitForURL(/edit$/);
    expect(copies()).toBe(1);

    await page.goto(`/audiences/${id}`);
    await page.route('/graphql', async (route) => {
      if (!route.request().postData()?.includes('duplicateAudience')) return route.continue();
      await route.fetch();
      await route.fulfill({ body: 'The proxy gave up.' });
    });
    await act(page, 'gold', 'Duplicate');
    await see(page, 'Baton cannot be reached');
    await page.unrouteAll({ behavior: 'wait' });
    await act(page, 'gold', 'Duplicate');
    await page.waitForURL(/edit$/);
    expect(copies()).toBe(2);

    await page.getByRole('button', { name: /^Save/ }).click();
    await see(page, 'Nothing changed');
    expect(await page.getByText('Audience saved').count()).toBe(0);
  });
});
