import { describe, expect, test } from 'vitest';
import { closing } from '../providers/harness.ts';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { act, inspectBothWidths, press, see, useConsole } from '../support/console.ts';
import { startDns } from '../support/providers/dns.ts';
import { startSes } from '../support/providers/ses.ts';

describe.skipIf(!hasChromium)(`mail providers, against mocks (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('SES is connected, and gives the address for its events', async () => {
    const { settings } = closing(await startSes());
    const baton = await startBaton({ env: { BATON_ALLOW_PRIVATE_URLS: '1' } });
    const page = await open(baton, '/integrations');

    await press(page, 'Connect Amazon SES');
    await page.getByLabel('Region').fill(settings.region);
    await page.getByLabel('Access key ID').fill(settings.accessKeyId);
    await page.getByLabel('Secret access key').fill(settings.secretAccessKey);
    await page.getByLabel('API URL').fill(settings.baseUrl);
    await press(page, 'Save');

    await act(page, 'Amazon SES', 'Edit');
    const address = page.getByLabel('Address for events');
    expect(await address.inputValue()).toMatch(/\/callbacks\/\w+$/);
    await inspectBothWidths(page, 'ses', address);
    await press(page, 'Cancel');
    await press(page, 'Test');
    await see(page, '“Amazon SES” works');
  });

  test('the DKIM record that the console shows passes once it is published', async () => {
    const dns = closing(await startDns({ 'example.com': ['v=spf1 mx ~all'] }));
    const env = { BATON_ALLOW_PRIVATE_URLS: '1', BATON_DNS_SERVER: dns.address };
    const baton = await startBaton({ env });
    await baton.createConnection('smtp', { host: '127.0.0.1', from: 'shop@example.com' });
    const page = await open(baton, '/integrations');

    await act(page, 'smtp', 'Edit');
    await page.getByLabel('DKIM domain').fill('example.com');
    await press(page, 'Save');
    await press(page, 'Check DNS');
    const dkim = page.getByRole('region', { name: 'DKIM' });
    await see(dkim, /not published yet/);
    await inspectBothWidths(page, 'sender-check');

    const name = await dkim.getByLabel('Name of the TXT record').inputValue();
    dns.records.set(name, [await dkim.getByLabel('Its value').inputValue()]);
    await press(page, 'Check again');
    await see(dkim, /Baton signs as example.com/);
  });
});
