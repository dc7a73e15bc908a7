import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { bundleTag } from '../../scripts/build-tag.js';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { button, choose, inspect, press, see, useConsole } from '../support/console.ts';

const ORDERS = `E-mail;Ordered on;Paid in the end;Notes
ana@example.com;01/02/2026;1.234,50;Secret
ben@example.com;03/04/2026;20,00;
not an address;05/06/2026;5,00;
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
    const page = await open(baton);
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
});
