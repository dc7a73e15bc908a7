import { describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import {
  act,
  choose,
  inspect,
  inspectOnPhone,
  press,
  see,
  useConsole,
} from '../support/console.ts';
import { startMailchimp } from '../support/providers/mailchimp.ts';
import { createExport, settle, startWithGold } from '../support/syncing.ts';

const env = { BATON_ALLOW_PRIVATE_URLS: '1' };

describe.skipIf(!hasChromium)(`integrations, against mocks (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('a connection is made, renamed without its secret, tested and imported from', async () => {
    const mailchimp = await startMailchimp();
    mailchimp.campaigns.push({
      id: 'c1',
      status: 'save',
      settings: { title: 'Spring letter' },
      recipients: { list_id: 'list1' },
    });
    const baton = await startBaton({ env });
    const page = await open(baton, '/integrations');

    await press(page, 'Connect Mailchimp');
    await page.getByLabel(/URL/).fill(mailchimp.settings.baseUrl);
    await press(page, 'Save');
    await see(page.locator('.mantine-PasswordInput-root'), /^This is required/);
    await inspect(page, 'connect');
    await page.getByLabel('API key').fill(mailchimp.settings.apiKey);
    await press(page, 'Save');

    await act(page, 'Mailchimp', 'Edit');
    expect(await page.getByLabel('API key').inputValue()).toBe('');
    await page.getByLabel('Name').fill('Newsletter');
    await press(page, 'Save');
    await press(page, 'Test');
    await see(page, '“Newsletter” works');
    await inspect(page, 'connections');

    await page.getByRole('link', { name: 'Import campaigns' }).click();
    await see(page.getByRole('row', { name: /Spring letter/ }), 'Draft');
    await page.getByLabel('Spring letter').check();
    await inspect(page, 'import-campaigns');
    await press(page, 'Import 1 campaign');
    await page.getByRole('link', { name: 'Open the experience' }).click();
    await see(page, 'The content lives in Mailchimp');
    await inspect(page, 'imported-experience');
  });

  test('the limits of a mail connection are checked, saved and cleared', async () => {
    const baton = await startBaton({ env });
    await baton.createConnection('smtp', { host: '127.0.0.1', dailyLimit: 500 }, 'Relay');
    const page = await open(baton, '/integrations');

    await act(page, 'Relay', 'Edit');
    expect(await page.getByLabel('Mails a day').inputValue()).toBe('500');
    await page.getByLabel('Mails a day').fill('');
    await page.getByLabel('Mails a second').fill('0');
    await press(page, 'Save');
    await see(page.getByRole('dialog'), 'This must be a whole number, 1 or more.');
    await page.getByLabel('Mails a second').fill('14');
    await press(page, 'Save');
    await see(page, 'Connection saved');

    const { connections } = await baton.graphql('{ connections { settings } }');
    expect(connections).toEqual([
      { settings: { host: '127.0.0.1', port: 587, security: 'auto', ratePerSecond: 14 } },
    ]);
  });

  test('an export shows its failure, is retried, and lists whom the provider refused', async () => {
    const mailchimp = await startMailchimp();
    mailchimp.refuse('ben@example.com');
    mailchimp.failWhen(() => true, { status: 503 });
    const baton = await startBaton({ env });
    await baton.createConnection('mailchimp', mailchimp.settings, 'Newsletter');
    await baton.track(
      ...['ana', 'ben'].map((name) => ({
        event: 'identify',
        email: `${name}@example.com`,
        profile: { city: 'Oslo' },
      })),
    );
    const page = await open(baton, '/integrations/exports');

    await press(page, 'New export');
    await choose(page, 'Audience', 'Known email');
    await choose(page, 'Send it to', 'Newsletter');
    await press(page, 'Add a field');
    await choose(page, 'Field', 'City');
    await page.getByLabel('Its name there').fill('CITY');
    await inspect(page, 'new-export');
    await press(page, 'Start the export');
    await see(page, 'To be added or removed');

    await baton.runJobs(5_000);
    await see(page, 'The last try failed');
    await inspect(page, 'export-failing');
    await page.goto('/integrations/jobs');
    await see(page, 'Failing');
    await inspect(page, 'jobs');
    await page.getByRole('link', { name: /Known email/ }).click();
    await see(page, 'The last try failed');
    await inspect(page, 'job');

    mailchimp.recover();
    await press(page, 'Retry now');
    await see(page, 'Trying again.');
    await baton.runJobs();
    await see(page, '1 refused');
    expect(mailchimp.contacts.get('ana@example.com').merge_fields).toMatchObject({
      CITY: 'Oslo',
    });

    await page.goto('/integrations/exports');
    await inspect(page, 'exports');
    await page.getByRole('link', { name: /Known email/ }).click();
    await see(page.getByRole('row', { name: /ben@example.com/ }), 'looks fake or invalid');
    await inspect(page, 'export');

    await act(page, 'Known email to Newsletter', 'Edit');
    await page.getByLabel('Name', { exact: true }).fill('Readers');
    await press(page, 'Save');
    await act(page, 'Readers', 'Pause');
    await see(page, /^Paused$/);

    await page.getByRole('link', { name: 'Integrations' }).click();
    await act(page, 'Newsletter', 'Delete');
    await see(page.getByRole('dialog', { name: '“Newsletter” is in use' }), 'Readers');
    await inspectOnPhone(page, 'connection-in-use');
    await press(page, 'Cancel');

    await page.getByRole('link', { name: 'Exports' }).click();
    await act(page, 'Readers', 'Delete');
    await see(page, 'stays as it is, with 1 person');
    await see(page, 'Opt-outs on that list no longer reach Baton');
    await inspectOnPhone(page, 'delete-export');
    await press(page, 'Delete');
    await see(page, 'No exports yet');

    await page.getByRole('link', { name: 'Connections' }).click();
    await act(page, 'Newsletter', 'Delete');
    await see(page, 'No export, experience or journey uses it');
    await inspect(page, 'delete-connection');
    await press(page, 'Delete');
    await see(page, 'Connection deleted');
  });

  test("a webhook's refusals are retried, and its failure shows on all that it serves", async () => {
    const { baton, mock, listed } = await startWithGold('webhook', ['ana', 'ben']);
    mock.failWhen(() => true, { status: 400 });
    const id = await createExport(baton, 'webhook');
    await settle(baton);
    const page = await open(baton, '/integrations');
    await see(page, 'Refuses people');

    await page.goto(`/integrations/exports/${id}`);
    await see(page, 'The service refused 2 people');
    await see(page, 'All refused');
    await inspect(page, 'export-refused');
    await inspectOnPhone(page, 'export-refused');
    mock.recover();
    await press(page, 'Retry the refused');
    await see(page, 'The refused are queued again.');
    await settle(baton);
    await see(page, 'Up to date');
    expect(listed()).toEqual(['ana', 'ben']);

    mock.failWhen(() => true, { status: 503 });
    await createExport(baton, 'webhook', { audience: 'all' });
    await baton.runJobs(5_000);
    await see(page, 'Its connection is failing');
    await page.goto('/integrations/jobs');
    await see(page.getByRole('row', { name: /gold/ }), 'Connection failing');
    await page.goto('/audiences/gold');
    await see(page, '“webhook” is failing');
    await inspect(page, 'audience-trouble');
    await inspectOnPhone(page, 'audience-trouble');
  });
});
