import { describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { choose, inspect, press, see, useConsole } from '../support/console.ts';
import { ana, purchase, refund } from '../values/support.ts';

describe.skipIf(!hasChromium)(`settings (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('the first run asks for the zone and currency, and amounts then show with theirs', async () => {
    const baton = await startBaton();
    const page = await open(baton, '/', { timezoneId: 'America/New_York' });
    await see(page, 'First, your time zone and currency');
    await inspect(page, 'first-settings');
    await page.getByRole('link', { name: 'Import a file' }).click();
    await page.locator('input[type=file]').waitFor({ state: 'attached' });
    await choose(page, 'Currency', 'EUR');
    await press(page, 'Save');
    await page.getByText('First, your time zone').waitFor({ state: 'hidden' });
    expect(baton.app.catalog.settings).toMatchObject({
      timeZone: 'America/New_York',
      currency: 'EUR',
    });

    await baton.track(
      purchase(
        { orderId: '1', total: 50 },
        { profile: { birthDate: '1961-03-04' }, timestamp: '2027-02-01' },
      ),
      refund({ orderId: '1', total: 10 }, { timestamp: '2027-02-02' }),
      purchase({ orderId: '2', total: 8_000, currency: 'JPY' }),
    );
    await page.goto(`/people/${(await baton.profile('ana')).id}`);
    await see(page.getByRole('group', { name: 'Spent' }), '€40.00');
    await see(page, 'Without ¥8,000');
    await see(page, /^Mar 4, 1961$/);
    await inspect(page, 'person-money');

    await page.goto('/start');
    await page.getByRole('link', { name: 'Set the currency and its rates' }).click();
    await see(page, 'JPY: ¥8,000 from 1 person');
    await press(page, 'Add a rate');
    await choose(page, 'Other currency', 'JPY');
    await page.getByLabel('Worth of one in EUR').fill('0.006');
    await inspect(page, 'rates');
    await press(page, 'Save');
    await page.getByText('Left out of every sum').waitFor({ state: 'hidden' });
    expect((await ana(baton)).netSpent).toBe(88);
  });
});
