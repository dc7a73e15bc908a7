import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { reportingShop } from '../deliverability/support.ts';
import { erase } from '../history/support.ts';
import { startBaton } from '../support/baton.ts';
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
    await page.goto(`/broadcasts/${id}/edit`);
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

  test('suppressions are imported, added, searched, lifted and downloaded', async () => {
    const baton = await startBaton();
    await baton.track({ event: 'bounce', email: 'erased@example.com' });
    await erase(baton, 'erased@example.com');
    const page = await open(baton, '/people');
    const dialog = page.getByRole('dialog');
    await page.getByRole('link', { name: 'Suppressions' }).click();
    await see(page, 'Also suppressed: 1 erased person.');

    await press(page, 'Import');
    const buffer = Buffer.from('Email,Status\nana@example.com,bounced\nben@example.com,subscribed');
    await dialog
      .locator('[type=file]')
      .setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer });
    await see(dialog, 'Not marked as suppressed: 1 left out (line 3)');
    await inspectBothWidths(page, 'suppressions-import');
    await press(dialog, 'Import');
    await see(page.getByRole('row', { name: 'ana@example.com' }), 'Hard bounce');

    await press(page, 'Add');
    await dialog.getByLabel('Addresses').fill('cy@example.com\nnobody');
    await press(dialog, 'Suppress');
    await see(dialog, '"nobody" is not one email address');
    await dialog.getByLabel('Addresses').fill('cy@example.com');
    await press(dialog, 'Suppress');
    await see(page.getByRole('row', { name: 'cy@example.com' }), 'Added by hand');
    await inspectBothWidths(page, 'suppressions');

    await press(page, 'Lift the bounce of ana@example.com');
    await press(dialog, 'Lift');
    await see(page, 'Lifted.');
    const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Download')]);
    expect(readFileSync(await download.path(), 'utf8').match(/\w+@/g)).toEqual(['cy@']);

    await page.getByLabel('Search suppressions').fill('erased@example.com');
    await see(page, 'Kept only as a hash');
    await page.goto('/history');
    await see(page, "Lifted a person's suppression");
  });
});
