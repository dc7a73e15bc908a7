import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { variant } from '../broadcasts/support.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { act, button, inspectBothWidths, press, see, useConsole } from '../support/console.ts';
import { group, openReaders, save, tab } from './broadcast-support.ts';
import { mailIn, personalize, writeHtml } from './mail-support.ts';

/** What a shell makes of the snippet's words. */
async function argumentsOf(snippet: string, key: string): Promise<string[]> {
  const script = `curl() { printf '%s\\0' "$@"; }\n${snippet}`;
  const { stdout } = await promisify(execFile)('/bin/sh', ['-c', script], {
    env: { BATON_KEY: key },
  });
  return stdout.split('\0').slice(0, -1);
}

describe.skipIf(!hasChromium)(`transactional messages (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('one is written against sample data, tested, and sent by the call that is shown', async () => {
    const { baton, subjects, subjectsTo } = await openReaders(1);
    const page = await open(baton, '/transactional');
    await see(page, 'No transactional messages yet');
    await page.getByRole('link', { name: 'New message' }).click();

    await page.getByLabel('Name', { exact: true }).fill('Receipt');
    await page.getByLabel('Subject', { exact: true }).fill('Order ');
    await personalize(page, 'Subject', 'Order ID');
    await writeHtml(page, '<h1>Thanks for {{ data.item }}</h1>');
    await page.getByLabel('From address', { exact: true }).fill('shop@example.com');
    const sample = page.getByRole('textbox', { name: 'Sample data' });
    await sample.fill('{"orderId": ');
    await see(page, 'This is not JSON.');
    await sample.fill('[]');
    await see(page, 'This must be an object');
    await sample.fill(`{"orderId": "B-7", "item": "Ana's $5 tent"}`);
    const mail = mailIn(page);
    await see(mail, "Thanks for Ana's $5 tent");
    expect(await mail.innerText()).not.toContain('Unsubscribe');
    await press(page, 'Create');
    await see(page, /^On demand$/);
    await see(page, 'Order B-7');
    expect(await button(page, 'Publish').count()).toBe(0);
    await inspectBothWidths(page, 'transactional-editor', page.locator('h1'));

    await press(page, 'Send a test');
    await page.getByLabel('Send it to').fill('me@example.com');
    await press(page, 'Send');
    await see(page, 'Test sent');
    expect(subjects()).toEqual(['[Test] Order B-7']);
    await page.getByLabel('Subject', { exact: true }).fill('Your order {{ data.orderId }}');
    await save(page);

    const snippet = page.getByRole('region', { name: 'The call' });
    await inspectBothWidths(page, 'transactional-call', button(page, 'Copy the snippet'));
    const words = await argumentsOf(await snippet.innerText(), (await baton.as('INGEST')).key);
    const after = (flag: string) => words.filter((_, index) => words[index - 1] === flag);
    const [[method], [body]] = [after('-X'), after('-d')];
    const headers = after('-H').map((header) => header.split(': ') as [string, string]);
    expect(words[2]).toBe(`${baton.url}/transactional/receipt`);
    expect(JSON.parse(body).data.item).toBe("Ana's $5 tent");
    for (let round = 0; round < 2; round++) {
      expect((await fetch(words[2], { method, headers, body })).status).toBe(202);
    }
    await baton.runJobs();
    expect(subjectsTo('customer@example.com')).toEqual(['Your order B-7']);

    await tab(page, 'Messages');
    await see(page.getByRole('row', { name: /customer@example.com/ }), 'Your order B-7');
    await inspectBothWidths(page, 'transactional-messages');
    await tab(page, 'Results');
    await see(group(page, 'Delivered'), '100% of sent');
    await inspectBothWidths(page, 'transactional-results');

    await page.goto('/experiences/receipt/messages');
    await page.waitForURL(/\/transactional\/\w+\/messages$/);
    await page.goto('/experiences');
    await see(page, 'No experiences here');
    await page.goto('/transactional');
    await see(page.getByRole('row', { name: /Receipt/ }), /^1$/);
    await inspectBothWidths(page, 'transactional');

    await act(page, 'Receipt', 'Duplicate');
    await press(page, 'Create');
    await see(snippet, '/transactional/receipt_copy');
    await act(page, 'Receipt (copy)', 'Delete');
    await see(page, 'Calls that ask for it are refused');
    await press(page.getByRole('dialog'), 'Delete');
    await see(page, 'This message has been deleted');
    await page.goto('/history');
    await press(page.getByRole('article').first(), 'Restore');
    await see(page, 'Restored “Receipt (copy)”. Calls can send it again.');
  });

  test('a viewer can try sample data, and change nothing', async () => {
    const { baton } = await openReaders(1);
    await baton.graphql(
      'mutation ($input: CreateTransactionalInput!) { createTransactional(input: $input) { id } }',
      { input: { name: 'Reset', vehicle: variant('Code {{ data.code }}') } },
    );
    const page = await open(await baton.as('VIEWER'), '/transactional/reset');

    await page.getByRole('textbox', { name: 'Sample data' }).fill('{"code": 42}');
    await see(page, /^Code 42$/);
    expect(await page.getByLabel('Subject', { exact: true }).isDisabled()).toBe(true);
    expect(await page.locator('main').getByRole('button').allInnerTexts()).toEqual([
      'Copy the snippet',
    ]);
  });
});
