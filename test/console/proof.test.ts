import { describe, expect, test } from 'vitest';
import { ANA, browserOf, tokenFor } from '../strangers/support.ts';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { button, inspect, press, see, useConsole } from '../support/console.ts';

describe.skipIf(!hasChromium)(`proof (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('the Data page says what was passed over, and leads to a secret that mends it', async () => {
    const baton = await startBaton();
    await baton.track({ event: 'identify', userId: ANA.userId, profile: { firstName: 'Ana' } });
    const change = { event: 'identify', ...ANA, profile: { firstName: 'Anna' } };
    await browserOf(baton, 'hers').send(change);

    const page = await open(baton, '/start');
    await see(page, '1 person cannot be mailed');
    await page.getByText('Change firstName. Add email').scrollIntoViewIfNeeded();
    await inspect(page, 'passed-over');

    await page.getByRole('link', { name: 'How to give proof' }).click();
    await press(page, 'Show the secret');
    const field = page.getByLabel('Identity secret', { exact: true });
    const secret = await field.inputValue();
    await inspect(page, 'identity');

    const signedIn = browserOf(baton, 'hers').with(await tokenFor(baton, ANA, { secret }));
    await signedIn.send(change);
    expect((await baton.profile(ANA.email)).fields.firstName).toBe('Anna');

    await press(page, 'Replace…');
    await press(page.getByRole('dialog'), 'Replace');
    await expect.poll(() => field.inputValue()).not.toBe(secret);
    expect(await signedIn.send(change)).toHaveProperty('identity_error');
  });

  test('an editor is not offered the secret', async () => {
    const baton = await startBaton();
    const page = await open(await baton.as('EDITOR'), '/settings/identity');
    await see(page, 'Only an admin can see the secret.');
    expect(await button(page, 'Show the secret').count()).toBe(0);
  });

  test('the sites that links may lead to are saved', async () => {
    const baton = await startBaton({ env: { BATON_PUBLIC_URL: 'https://baton.example.com' } });
    const page = await open(baton, '/settings/website');
    await see(page, 'of your senders: example.com.');
    await page.getByRole('combobox', { name: 'Your sites' }).fill('https://Shop.example/cart');
    await page.keyboard.press('Enter');
    await inspect(page, 'sites');
    await press(page, 'Save');
    await see(page, 'Settings saved');

    const { settings } = await baton.graphql('{ settings { sites } }');
    expect(settings.sites).toEqual(['shop.example']);
  });
});
