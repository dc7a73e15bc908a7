import { describe, expect, test } from 'vitest';
import { ANA, BEN } from '../sends/shop.ts';
import { ONE, subscriber, THREE, TWO, text, textingShop } from '../sms/support.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { act, choose, inspectBothWidths, press, see, useConsole } from '../support/console.ts';
import { save, tab } from './broadcast-support.ts';

describe.skipIf(!hasChromium)(`texts (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('one is written with its segments counted, tested, sent, and followed to a STOP', async () => {
    const shop = await textingShop();
    const { baton, twilio } = shop;
    await shop.happen(
      subscriber(ANA, ONE, { firstName: 'Zoë' }),
      subscriber(BEN, TWO, { firstName: 'Ben' }),
    );
    const page = await open(baton, '/integrations');
    await act(page, 'twilio', 'Edit');
    await see(page, /so that STOP and START arrive/);
    await inspectBothWidths(page, 'sms-connection', page.getByText(/STOP and START/));

    await page.goto('/broadcasts/new');
    await page.getByLabel('Name', { exact: true }).fill('Sale');
    await choose(page, 'Audience', 'gold');
    await choose(page, 'Channel', 'SMS through Twilio');
    const body = page.getByLabel('Text', { exact: true });
    // With its line break, the stop line takes 23 characters, and a euro sign takes the room of two.
    await body.fill('x'.repeat(137));
    await see(page, '1 segment · 160 characters · GSM-7');
    await body.fill(`${'x'.repeat(136)}€`);
    await see(page, '2 segments · 160 characters · GSM-7');
    await body.fill('Hi {{ firstName }}, all tents are 20% off until Sunday night.');
    await see(page, /^1 segment · 69 characters · GSM-7/);
    await page.getByRole('combobox', { name: 'Preview as' }).fill(ANA);
    await page.getByRole('option', { name: 'Zoë' }).click();
    await see(page, '2 segments · 72 characters · UCS-2');
    await see(page, /^Because of ë/);
    await inspectBothWidths(page, 'sms-editor', page.getByText('Text message', { exact: true }));
    await save(page, 'Save draft');
    await page.waitForURL(/edit$/);

    await press(page, 'Send a test');
    await page.getByLabel('Send it to').fill(THREE);
    await press(page, 'Send');
    await see(page, 'Test sent');
    await press(page, 'Review and send');
    await press(page, 'Send now');
    await page.getByRole('dialog').waitFor({ state: 'hidden' });
    await baton.runJobs();
    expect(twilio.texts.map(({ To }) => To).sort()).toEqual([ONE, TWO, THREE]);

    const toBen = twilio.texts.find(({ To }) => To === TWO);
    await shop.post(twilio.status(toBen, 'undelivered', 30006));
    await shop.reply(ONE, 'STOP');
    await tab(page, 'Results');
    await see(page, /1 text failed for a number that is unknown or a landline/);
    await see(page, '100% of delivered');
    await page.locator('.recharts-legend-wrapper').getByText('Delivered').waitFor();
    expect(await page.getByText(/^(Opened|Clicked)$/).count()).toBe(0);
    await inspectBothWidths(page, 'sms-results', page.locator('h1'));

    await page.goto(`/people/${(await baton.profile(ANA)).id}`);
    await see(page, /\+14155552671 replied STOP on/);
    await inspectBothWidths(page, 'sms-person', page.getByText(/replied STOP/));

    await shop.draft({ steps: [{ id: 't', send: { vehicle: text('Welcome!') } }] });
    await page.goto('/journeys/trip');
    await page.getByText('Welcome!').click();
    await see(page, '1 segment · 31 characters · GSM-7');
    await inspectBothWidths(page, 'sms-step', page.getByText('Text message', { exact: true }));
  });

  test('a form that asks for a phone can get a box for texts', async () => {
    const { baton } = await textingShop();
    const vehicle = { provider: 'web', tactic: 'CAPTURE_LEADS', detail: { headline: 'Join us' } };
    const widget = await baton.createExperience({ name: 'Footer form', vehicle });
    const page = await open(baton, `/experiences/${widget}`);
    await page.getByRole('combobox', { name: 'Ask for' }).press('ArrowDown');
    await page.getByRole('option', { name: 'Phone' }).click();
    await page.keyboard.press('Escape');
    const box = page.getByLabel('Box for texts');
    await box.fill('Text me offers');
    await page.frameLocator('iframe').getByLabel('Text me offers').waitFor();
    await inspectBothWidths(page, 'sms-form', box);
    await press(page, 'Save');
    await see(page, /saved/i);
    await page.reload();
    expect(await box.inputValue()).toBe('Text me offers');
  });
});
