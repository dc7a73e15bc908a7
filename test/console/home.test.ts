import { describe, expect, test } from 'vitest';
import { order } from '../results/support.ts';
import { ANA, BEN, HOUR, openShop, plan } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { inspectBothWidths, see, useConsole } from '../support/console.ts';

describe.skipIf(!hasChromium)(`Home, against a mock of SendGrid (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('an empty account is led through the first steps', async () => {
    const baton = await startBaton();
    const page = await open(baton);
    await see(page, '0 of 4 done');
    await inspectBothWidths(page, 'home-empty');

    await baton.track(order(ANA, { total: 12 }));
    await see(page, '1 of 4 done');
    await see(page.getByRole('group', { name: 'Revenue', exact: true }), '12');
    await page.getByRole('link', { name: 'Open the builder' }).click();
    await page.waitForURL('/audiences/new');
  });

  test('it shows what messages earned, and leads from trouble to its cure', async () => {
    const { baton, launch, sendgrid } = await openShop();
    await launch('news');
    await baton.track(plan(ANA, 'gold'));
    await baton.runJobs();
    await baton.clock.advance(HOUR);
    await baton.track(order(ANA, { total: 30, currency: 'EUR' }), order(BEN, { total: 90 }));
    sendgrid.failWhen(() => true, { status: 500 });
    await baton.track(plan(BEN, 'gold'));
    await baton.runJobs();
    await baton.runJobs(HOUR);

    const page = await open(baton);
    const earned = page.getByRole('group', { name: 'Earned by messages' });
    await see(earned, '€30.00');
    await see(earned, '25% of revenue');
    await see(page.getByRole('group', { name: /is failing/ }), 'SendGrid answered 500');
    expect(await page.getByText('First steps').count()).toBe(0);
    await inspectBothWidths(page, 'home-trouble');

    await page.getByRole('link', { name: 'See the messages' }).click();
    await see(page, 'Send them again');
  });
});
