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

describe.skipIf(!hasChromium)(`settings (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('the zone, caps, quiet hours, opt-in and what the tag may see are saved', async () => {
    const baton = await startBaton();
    await baton.track({ event: 'identify', userId: 'ana', profile: { firstName: 'Ana' } });
    const page = await open(baton, '/settings');

    await page.getByRole('combobox', { name: 'Time zone' }).fill('oslo');
    await page.getByRole('option', { name: 'Europe/Oslo' }).click();
    await press(page, 'Add a cap');
    await page.getByLabel('Keep quiet hours').check({ force: true });
    await page.getByLabel('Until').fill('21:00');
    await page.getByRole('checkbox', { name: 'Ads' }).check();
    await press(page, 'Save');
    await see(page, 'Quiet hours must end at another time');
    await page.getByLabel('Until').fill('07:30');
    await inspect(page, 'settings');
    await press(page, 'Save');
    await see(page, 'Settings saved');

    await page.getByRole('link', { name: 'Website' }).click();
    await choose(page, 'Fields that the tag may see', 'First name');
    await page.keyboard.press('Escape');
    await inspect(page, 'website');
    await press(page, 'Save');
    await page.getByText('You have unsaved changes.').waitFor({ state: 'hidden' });

    const { settings } = await baton.graphql(`{
      settings { timeZone optInChannels publicFields channelCaps { channel count hours } quietHours { from until } }
    }`);
    expect(settings).toEqual({
      timeZone: 'Europe/Oslo',
      optInChannels: ['ads'],
      publicFields: ['firstName'],
      channelCaps: [{ channel: 'email', count: 3, hours: 168 }],
      quietHours: { from: '21:00', until: '07:30' },
    });
  });

  test('a key is shown once, works, and stops when it is revoked', async () => {
    const baton = await startBaton();
    const page = await open(baton, '/settings/keys');

    await press(page, 'New key');
    await page.getByLabel('Name').fill('Ana');
    await page.getByRole('radio', { name: /^Viewer/ }).click();
    await inspect(page, 'new-key');
    await press(page, 'Create');
    const ana = baton.withKey(await page.getByLabel('The new key').inputValue());
    expect(await ana.graphql('{ me { role } }')).toEqual({ me: { role: 'VIEWER' } });
    await inspect(page, 'key-secret');
    await press(page, 'I have copied it');

    await press(page, 'Revoke Ana');
    await press(page, 'Revoke');
    await see(page, 'Key revoked');
    await inspect(page, 'keys');
    expect(await ana.refusal('{ me { role } }')).toMatchObject({ code: 'UNAUTHENTICATED' });

    await press(page, 'Revoke admin');
    await see(page, "This is the last administrator's key");
    await inspectOnPhone(page, 'last-admin');
  });

  test('a computed field is defined and edited without a query', async () => {
    const baton = await startBaton();
    await baton.track(
      ...[30, 12].map((total) => ({ event: 'purchase', userId: 'ana', transaction: { total } })),
      { event: 'refund', userId: 'ana', transaction: { total: 5 } },
    );
    const page = await open(baton, '/settings/fields');

    await press(page, 'New field');
    await page.getByLabel('Name', { exact: true }).fill('Recent spend');
    await choose(page, 'Work out', 'Sum');
    await choose(page, 'Of', 'Transaction total$');
    await page.getByLabel('Days to look back').fill('90');
    await choose(page, 'Events', 'Purchase');
    await page.getByLabel('Description').click();
    await inspect(page, 'computed-field');
    await press(page, 'Save');
    await see(page, 'Sum of transaction total over purchase events in the last 90 days');
    await see(page, 'Ready');
    expect((await baton.profile('ana')).fields.recent_spend).toBe(42);

    await act(page, 'Recent spend', 'Edit');
    await choose(page, 'Work out', 'Number of events');
    await press(page, 'Save');
    await see(page, 'Number of purchase events in the last 90 days');
    await inspect(page, 'computed-fields');

    for (const [name, headline] of [
      ['Thanks', 'You spent {{ profile.recent_spend | money }}'],
      ['Plain', '{{ recent_spend_2 }} recent_spend'],
    ]) {
      await baton.createExperience({ name, vehicle: { provider: 'web', detail: { headline } } });
    }
    await act(page, 'Recent spend', 'Delete');
    const readers = page.getByRole('table', { name: 'Used by' }).getByRole('link');
    await expect.poll(() => readers.allTextContents()).toEqual(['Thanks']);
    await inspect(page, 'computed-field-deletion');
    await press(page, 'Delete');
    await see(page, 'No computed fields yet');
  });

  test('typing over a selection in the explorer breaks no policy, and a bracket wraps it', async () => {
    const page = await open(await startBaton(), '/settings/explorer');
    const editor = page.getByRole('textbox', { name: 'Query' });
    for (const keys of ['query { me', 'me', '{']) {
      await editor.press('ControlOrMeta+a');
      await page.keyboard.type(keys);
    }
    await expect.poll(() => editor.textContent()).toBe('{me}');
  });

  test('the explorer completes, runs and subscribes, with nothing from other hosts', async () => {
    const baton = await startBaton();
    const page = await open(baton, '/settings/explorer');
    const editor = page.getByRole('textbox', { name: 'Query' });
    async function write(query: string) {
      await editor.press('ControlOrMeta+a');
      await page.keyboard.insertText(query);
    }

    await write('{ me { role } sett');
    await page.keyboard.press('Control+Space');
    await page.getByRole('option', { name: /^settings/ }).waitFor();
    await write('{ me { role } }');
    await press(page, 'Run query');
    await see(page, '"role": "ADMIN"');
    await inspect(page, 'explorer');

    await write('subscription { events(after: "0", types: ["KeyCreated"]) { name } }');
    await press(page, 'Run query');
    await baton.as('VIEWER', 'Ana');
    await see(page, '"name": "Ana"');
  });
});
