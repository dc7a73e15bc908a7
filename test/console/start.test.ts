import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import iconv from 'iconv-lite';
import { describe, expect, onTestFinished, test } from 'vitest';
import { bundleTag } from '../../scripts/build-tag.js';
import { importFile } from '../import/support.ts';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { button, choose, inspect, press, see, useConsole } from '../support/console.ts';

const ORDERS = `E-mail;Ordered on;Paid in the end;Notes
ana@example.com;01/02/2026;1.234,50;Secret
ben@example.com;03/04/2026;20,00;
not an address;05/06/2026;5,00;
`;

const MEMBERS = `Email,Name,Status,Flagged,Birthday
pawel@example.com,Paweł,paused,no,1961-03-14
ola@example.com,Ola,held,no,1990-01-02
jan@example.com,Jan,active,yes,0/0/00
`;

async function serveSite(head: string): Promise<string> {
  const site = createServer((_request, response) => {
    response.writeHead(200, { 'content-type': 'text/html' }).end(`<!doctype html>${head}`);
  });
  onTestFinished(() => void site.close());
  await once(site.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${(site.address() as AddressInfo).port}`;
}

describe.skipIf(!hasChromium)(`the first run (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('the snippet works as it is copied, and a file is mapped and imported once', async () => {
    bundleTag();
    const baton = await startBaton();
    const page = await open(baton, '/start');
    await see(page, 'Listening for events');

    const snippet = await page.getByRole('region', { name: 'Tag snippet' }).innerText();
    const visitor = await page.context().newPage();
    await visitor.goto(`${await serveSite(snippet)}/tents`);
    await see(page.getByRole('row', { name: /Viewed a page/ }), '/tents');
    await visitor.close();
    await inspect(page, 'arrivals');

    async function mapOrders() {
      const file = { name: 'orders.csv', mimeType: 'text/csv', buffer: Buffer.from(ORDERS) };
      await page.locator('input[type=file]').setInputFiles(file);
      await see(page, 'could have the day or the month first');
      expect(await button(page, 'Import').isDisabled()).toBe(true);
      await choose(page, '01/02/2027 is', '1 February');
      await choose(page, 'Each row is', 'A purchase');
      await choose(page, 'Where Paid in the end goes', 'Order total');
      await choose(page, 'Where Notes goes', 'Leave it out');
      await see(page, '1 row will be refused');
    }
    const figure = (name) => page.getByRole('group', { name });

    await page.getByRole('link', { name: 'Import a file' }).click();
    await mapOrders();
    await inspect(page, 'mapping');
    await page.getByRole('link', { name: 'People', exact: true }).click();
    await press(page, 'Keep editing');
    await press(page, 'Import 2 rows');
    await see(page, 'orders.csv is imported');
    await see(page.getByRole('row', { name: /line 4/ }), 'not an address');
    await inspect(page, 'imported');

    await press(page, 'Import another file');
    await mapOrders();
    await press(page, 'Import 2 rows');
    await see(figure('Imported before'), '2');

    const { fields } = await baton.profile('ana@example.com');
    expect(fields).toMatchObject({ totalSpent: 1234.5, lastPurchase: '2026-02-01T00:00:00.000Z' });
    expect(JSON.stringify(fields)).not.toContain('Secret');
  });

  test('the preview asks what it cannot know, and says what will happen', async () => {
    const baton = await startBaton();
    const page = await open(baton, '/start');
    await page.getByRole('link', { name: 'Import a file' }).click();
    const pick = (buffer: Buffer) =>
      page
        .locator('input[type=file]')
        .setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer });

    await pick(iconv.encode(MEMBERS, 'windows-1250'));
    await see(page, 'Answer before importing');
    await see(page, 'windows-1250, which gives "Paweł"');
    expect(await button(page, 'Import').isDisabled()).toBe(true);
    await page.getByRole('checkbox', { name: 'paused' }).check();
    await inspect(page, 'import-question');
    await press(page, 'Only these');
    await see(page, '1 opt-out from email.');
    await choose(page, 'Where Flagged goes', 'Yes means opted out');
    await see(page, '2 opt-outs from email.');
    await see(page, '1 cell will be passed over');
    await choose(page, 'Encoding', 'Western \\(Windows');
    await see(page, 'Pawe³');
    await choose(page, 'Encoding', 'Central European \\(1250');
    await see(page, 'Paweł');
    await inspect(page, 'import-answered');
    await press(page, 'Import 3 rows');
    await see(page, 'a.csv is imported');
    expect((await baton.profile('pawel@example.com')).fields).toMatchObject({
      name: 'Paweł',
      'consent.email': false,
    });

    for (const note of ['gift', 'wrapped']) {
      await press(page, 'Import another file');
      await pick(Buffer.from(`Email,Date,Amount,Note\nola@example.com,2026-01-02,€30,${note}`));
      await press(page, 'Read them as purchases');
      if (note === 'gift') await see(page, '1 order worth 30.00 EUR.');
      else {
        await page.getByRole('radio', { name: /The same/ }).click();
        await see(page, '1 event left out as imported before.');
        await inspect(page, 'import-overlap');
      }
      await press(page, 'Import 1 row');
      await see(page, 'a.csv is imported');
    }
    expect((await baton.profile('ola@example.com')).fields.totalSpent).toBe(30);
  });

  test('an import is undone, after a preview of what that changes', async () => {
    const baton = await startBaton();
    await baton.track({ event: 'identify', email: 'ana@example.com', profile: { plan: 'gold' } });
    await baton.createAudience('gold', 'FILTER plan = "gold"');
    await baton.clock.advance(1000);
    await importFile(baton, 'email,plan\nana@example.com,free\nben@example.com,free\n');

    const page = await open(baton, '/start');
    await press(page, 'Undo the import of upload.csv');
    await see(page.getByRole('row', { name: /ben@example.com/ }), 'Is removed');
    await see(page.getByRole('dialog').getByRole('row', { name: /gold/ }), '1');
    await inspect(page, 'import-undo');
    expect(await baton.size('gold')).toBe(0);

    await page.getByRole('dialog').getByRole('button', { name: 'Undo the import' }).click();
    await see(page.getByRole('row', { name: /upload.csv/ }), 'undone by');
    await inspect(page, 'import-undone');
    expect([await baton.size('gold'), await baton.size('all')]).toEqual([1, 1]);
  });
});
