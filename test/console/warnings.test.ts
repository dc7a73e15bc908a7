import { describe, expect, test } from 'vitest';
import { launch, web } from '../decisions/support.ts';
import { ANA, mail, openShop, plan } from '../sends/shop.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { act, choose, inspectBothWidths, press, see, useConsole } from '../support/console.ts';

const widget = (slug: string, tactic: string, detail = {}) =>
  web(slug, { vehicle: { tactic, detail: { headline: slug, ...detail } } });

describe.skipIf(!hasChromium)(`what reaches nobody, against mocks (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('Publish mends a welcome mail, asks about past dates, and saves who gets it', async () => {
    const { baton } = await openShop();
    await launch(baton, 'club', [
      { slug: 'stage', experiences: [widget('join', 'CAPTURE_LEADS')] },
    ]);
    await baton.createExperience(mail('welcome', { stage: 'stage' }));
    const page = await open(baton, '/campaigns/club');
    const dialog = page.getByRole('dialog', { name: /^Publish/ });

    await press(page, 'Publish');
    await see(dialog, 'Nobody who signs up through “join” gets “welcome”');
    await inspectBothWidths(page, 'publish-warning');
    await press(dialog, 'Send it after the sign-up');
    await press(page, 'Change the campaign');
    await dialog.getByRole('note').waitFor({ state: 'hidden' });

    await dialog.getByLabel('Start', { exact: true }).fill('2020-01-01T09:00');
    await press(dialog, 'Publish');
    await see(page, 'is in the past, so it goes out at once.');
    await inspectBothWidths(page, 'past-start');
    await press(page, 'Change the date');
    await see(dialog, 'This is in the past.');
    await dialog.getByLabel('Start', { exact: true }).fill('');
    await press(dialog, 'Publish');
    await see(page, /^“welcome” is published$/);
    await see(page.getByRole('region', { name: 'Signed up' }), /^Live$/);

    await act(page, 'welcome', 'Change dates');
    await dialog.getByRole('radio', { name: /Only now/ }).click();
    await see(dialog, 'only to those who qualify at its start, and nobody does');
    await press(dialog, 'Publish');
    await see(page, '“welcome” is published, but reaches nobody');
    const { experience } = await baton.graphql('{ experience(id: "welcome") { recipients } }');
    expect(experience.recipients).toBe('CURRENT');

    await page.goto('/experiences/join');
    await page.getByRole('combobox', { name: 'Ask for' }).press('Backspace');
    await choose(page, 'What counts as a conversion', 'Sending');
    await press(page, 'Save');
    await see(page, 'Choose at least one thing to ask for.');
    await inspectBothWidths(page, 'empty-form');
  });

  test('the board flags a dead end, lists what a deletion takes, and restores a stage', async () => {
    const { baton } = await openShop();
    const stages = [
      { name: 'One', experiences: [mail('first'), mail('other')] },
      { name: 'Two', experiences: [mail('second', { after: 'first', waitMinutes: 60 })] },
    ];
    await launch(baton, 'drip', stages, { progression: 'FUNNEL' });
    await baton.createExperience(mail('draft', { stage: 'one', waitMinutes: 5 }));
    await baton.track(plan(ANA, 'gold'));
    await baton.runJobs();
    const page = await open(baton, '/campaigns');
    const column = (name) => page.getByRole('region', { name });

    await see(page, 'Needs a look');
    await inspectBothWidths(page, 'list-warning');
    await page.getByRole('link', { name: 'drip' }).click();
    await see(page, 'Nobody can reach “Two”');
    await see(column('Two'), 'Reaches nobody');
    await inspectBothWidths(page, 'dead-end');
    await press(page, 'Move “second” to “One”');
    await press(page, 'Change the campaign');
    await see(column('One').getByRole('article', { name: 'second' }), /^Live$/);

    await act(page, 'One', 'Delete');
    const listed = (name) => page.getByRole('list', { name }).getByRole('listitem');
    await listed(/^Stopped/)
      .first()
      .waitFor();
    expect(await listed(/^Stopped/).count()).toBe(3);
    expect(await listed(/^Kept/).allTextContents()).toEqual(['The experience “draft”']);
    await inspectBothWidths(page, 'delete-stage');
    await press(page, 'Delete');
    await press(page, 'Show 1 deleted stage');
    await inspectBothWidths(page, 'deleted-stage');
    await press(page, 'Restore');
    await column('One').getByRole('article', { name: 'second' }).waitFor();

    await page.getByRole('link', { name: 'Results' }).click();
    await see(page, '“first” and its variants in “One”');
    await inspectBothWidths(page, 'variants', page.getByRole('table').last());
  });
});
