import { describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { inspect, inspectOnPhone, press, see, useConsole } from '../support/console.ts';

const FILE =
  'Email,Unsubscribed,Accepts Marketing\nana@example.com,no,yes\nben@example.com,yes,no\n';

describe.skipIf(!hasChromium)(`importing consent (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('the preview and the report say what each answer really does', async () => {
    const baton = await startBaton();
    const optedOut = { consent: { email: false } };
    await baton.track({ event: 'identify', email: 'ana@example.com', profile: optedOut });
    const page = await open(baton, '/start/import');

    const file = { name: 'list.csv', mimeType: 'text/csv', buffer: Buffer.from(FILE) };
    await page.locator('input[type=file]').setInputFiles(file);
    await see(page.getByRole('row', { name: /^Unsubscribed/ }), 'Opts out: "yes"');
    await see(page, 'changes nothing for 1 person');
    await inspect(page, 'import-consent');

    await press(page, 'Import 2 rows');
    await see(page, 'list.csv is imported');
    await see(page, 'changes nothing for 1 person');
    await inspectOnPhone(page, 'import-consent-report');
    expect((await baton.profile('ben@example.com')).fields['consent.email']).toBe(false);
  });
});
