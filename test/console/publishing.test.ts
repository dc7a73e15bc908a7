import { describe, expect, test } from 'vitest';
import { ANA, mail, openShop, plan } from '../sends/shop.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { choose, inspect, press, see, useConsole } from '../support/console.ts';
import { person, settle, startWithGold } from '../support/syncing.ts';

describe.skipIf(!hasChromium)(`who is reached (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test("next week's mail is not published until it is a new message or a variant", async () => {
    const { baton, launchStage, subjectsTo } = await openShop();
    await baton.track(plan(ANA, 'gold'));
    await launchStage([mail('one')]);
    await baton.runJobs();
    const id = await baton.createExperience(mail('two', { stage: 'stage' }));
    const page = await open(baton, `/experiences/${id}`);

    await press(page, 'Publish');
    const dialog = page.getByRole('dialog');
    await see(dialog, 'Have had it, or a variant');
    await press(dialog, 'Publish');
    await see(dialog, 'Choose whether it is a new message or a variant.');
    await inspect(page, 'publish-variant');

    await dialog.getByRole('radio', { name: /A new message/ }).click();
    await see(dialog, '1 person');
    await press(dialog, 'Publish');
    await see(page, '“two” is published');
    await baton.runJobs();
    expect(subjectsTo(ANA)).toEqual(['one', 'two']);
  });

  test("a webhook's export says whom it leaves out", async () => {
    const { baton, listed } = await startWithGold('webhook', ['ana', 'ben']);
    await baton.track(person('ben', { consent: { ads: false } }));
    const page = await open(baton, '/integrations/exports');

    await press(page, 'New export');
    await choose(page, 'Audience', 'gold');
    await choose(page, 'Send it to', 'webhook');
    await choose(page, 'Leave out', 'Those who opted out of ads');
    await inspect(page, 'new-webhook-export');
    await press(page, 'Start the export');
    await see(page, 'It leaves out those who opted out of ads.');
    await settle(baton);
    expect(listed()).toEqual(['ana']);

    await page.getByRole('button', { name: /^(Actions|More)/ }).click();
    await page.getByRole('menuitem', { name: /^Edit/ }).click();
    await choose(page, 'Leave out', 'Nobody');
    await press(page, 'Save');
    await see(page, 'It includes those who opted out.');
    await settle(baton);
    expect(listed()).toEqual(['ana', 'ben']);
  });
});
