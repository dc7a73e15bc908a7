import { describe, expect, test } from 'vitest';
import { reportingShop } from '../deliverability/support.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { act, inspectBothWidths, press, see, useConsole } from '../support/console.ts';

const DOMAINS = ['gmail.com', 'yahoo.com', 'outlook.com'];

describe.skipIf(!hasChromium)(`deliverability (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('a broadcast through a warm-up pauses itself, shows why, and is resumed', async () => {
    const shop = await reportingShop(
      Array.from({ length: 60 }, (_, n) => `p${n}@${DOMAINS[n % 3]}`),
    );
    const { baton } = shop;
    const page = await open(baton, '/settings');
    const dialog = page.getByRole('dialog');
    await page.getByLabel('After at least').fill('10');
    await press(page, 'Save');
    await see(page, 'Settings saved');

    await page.goto('/integrations');
    await act(page, 'sendgrid', 'Warm-up');
    await dialog.getByLabel('Warm this connection up').check();
    await dialog.getByLabel('Mails on the first day').fill('20');
    await inspectBothWidths(page, 'warm-up');
    await press(dialog, 'Save');
    await see(page, "Warming up. Today's limit is 20");

    const { id } = await shop.draft();
    await page.goto(`/broadcasts/${id}`);
    await press(page, 'Review and send');
    await see(dialog, 'It will be spread over at least 3 days');
    await press(dialog, 'Send now');
    await dialog.waitFor({ state: 'hidden' });
    await baton.runJobs();
    const reached = shop.recipients();
    await shop.report('spamreport', reached.filter((email) => email.includes('yahoo')).slice(0, 1));
    await shop.report('bounce', reached.slice(0, 5));

    await page.reload();
    await see(page, '5 of 20 mails bounced. That is 25%, and the limit is 5%.');
    await inspectBothWidths(page, 'self-pause');
    await page.getByRole('link', { name: 'See deliverability' }).click();
    await see(page, 'Complaints reached 0.3% on 1 day');
    await see(page.getByRole('row', { name: 'gmail.com' }), 'Not reported');
    await inspectBothWidths(page, 'deliverability');
    await inspectBothWidths(page, 'deliverability-domains', page.getByRole('table'));

    await page.goto('/history');
    await see(page, 'Paused itself for');
    await inspectBothWidths(page, 'self-pause-history');
    await page.goto(`/broadcasts/${id}`);
    await press(page, 'Resume');
    await see(page, 'Resumed');
    await baton.runJobs();
    expect((await shop.standing()).status).toBe('SENDING');
  });
});
