import { describe, expect, test } from 'vitest';
import { goldPeople, stockOf, withCode } from '../coupons/support.ts';
import { mail, openShop } from '../sends/shop.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { act, inspectBothWidths, press, see, useConsole } from '../support/console.ts';

describe.skipIf(!hasChromium)(`coupons (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('a pool is made, runs out with a warning, and is filled again from a file', async () => {
    const { baton, sendgrid } = await openShop();
    await baton.track(...goldPeople(3));
    const page = await open(baton, '/start');
    const dialog = page.getByRole('dialog');
    await page.getByRole('link', { name: 'Coupons' }).click();
    await press(page, 'New pool');
    await dialog.getByLabel('Name').fill('Ten');
    await press(dialog, 'Create');
    await page.getByLabel('Codes', { exact: true }).fill('TEN-1\nTEN-2\nten-1');
    await press(page, 'Add these codes');
    await see(page, '2 codes added');
    await see(page, 'already in a pool: 1 left out');

    const id = await baton.createExperience(mail('offer', { audience: 'gold', ...withCode() }));
    await page.goto(`/experiences/${id}`);
    await press(page, 'Publish');
    await see(dialog, 'enough codes for 2 of 3 people');
    await press(dialog, 'Publish');
    await dialog.waitFor({ state: 'hidden' });
    await baton.runJobs();

    await page.goto(`/experiences/${id}/messages`);
    await see(page, 'Code TEN-2');
    await see(page, 'is empty. 1 message is waiting for a code.');
    await page.getByRole('link', { name: 'Ten', exact: true }).click();
    await see(page, 'There are no codes left');
    await inspectBothWidths(page, 'coupon-pool');

    const buffer = Buffer.from('Code,Status\nTEN-3,Active\nTEN-4,Expired\nTEN-5,Active');
    await page
      .locator('[type=file]')
      .setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer });
    await see(page, 'Not active in the shop: 1 left out');
    await baton.runJobs();
    expect(sendgrid.mails.at(-1).subject).toBe('TEN-3');

    await act(page, 'Ten', 'Set codes aside');
    await dialog.getByLabel('How many').fill('1');
    await press(dialog, 'Set aside');
    await see(page, '1 more set aside');
    expect(await stockOf(baton)).toMatchObject({ remaining: 0, given: 3 });
    await page.goto('/history');
    await see(page, 'Set 1 code of Ten aside');
  });
});
