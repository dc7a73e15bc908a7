import { describe, expect, test } from 'vitest';
import { launch, web } from '../decisions/support.ts';
import { erase, recordPeopleStory } from '../history/support.ts';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { choose, inspect, inspectOnPhone, press, see, useConsole } from '../support/console.ts';

const offer = (percent: number) =>
  `${'The trails are drying out, and the evenings are long. '.repeat(12)}Take ${percent}% off.`;

describe.skipIf(!hasChromium)(`history (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test("a template's diff names its stages, and does not spell them out", async () => {
    const baton = await startBaton();
    await baton.createCampaign({ name: 'Spring', audience: 'all', stages: [{ name: 'One' }] });
    await baton.createExperience({ name: 'Hello', stage: 'one' });
    await baton.graphql(
      'mutation { createTemplate(input: { name: "Season", fromCampaign: "spring" }) { id } }',
    );
    const page = await open(baton, '/history');

    const card = page.getByRole('article').filter({ hasText: 'Created the template Season' });
    await see(card, /^One: Hello$/);
    expect(await card.innerText()).not.toMatch(/blueprint|vehicle/i);
  });

  test('a deleted stage keeps its name, and its generated segments are left out', async () => {
    const baton = await startBaton();
    await launch(baton, 'spring', [{ name: 'One', slug: 'one', experiences: [web('hello')] }]);
    await baton.graphql('mutation { deleteStage(id: "one") { id } }');
    const page = await open(baton, '/history');

    const card = page.getByRole('article').filter({ hasText: 'Deleted the stage One' });
    await card.getByRole('button', { name: /came with it/ }).click();
    await see(card.locator('del'), /^Was One$/);
    expect(await card.innerText()).not.toMatch(/segment|\(target\)|not listed/);
  });

  test('records of people are found by who made them, and a deletion is viewed and undone', async () => {
    const baton = await startBaton();
    await recordPeopleStory(baton);
    await baton.track({ event: 'identify', email: 'cy@example.com' });
    await erase(baton, 'cy@example.com');
    await baton.clock.advance(60_000);
    await baton.graphql('mutation { deleteAudiences(ids: ["gold"]) }');
    const page = await open(baton, '/history');

    for (const text of ['Erased a person', 'Split a person', 'Undid the import of list.csv']) {
      await see(page, text);
    }
    expect(await page.getByRole('main').innerText()).not.toContain('example.com');
    await inspect(page, 'history-records');
    await inspectOnPhone(page, 'history-records');

    await page.getByRole('link', { name: 'View its last state' }).click();
    await see(page, 'Version 1');
    await see(page, 'plan = "gold"');
    expect(await page.getByRole('button', { name: /^Revert/ }).count()).toBe(0);
    await page.goBack();
    await press(page, 'Restore');
    await see(page, 'Restored “gold”.');
    expect(await baton.size('gold')).toBe(0);

    await page.getByLabel('Who').fill('maria');
    await expect.poll(() => page.getByRole('article').count()).toBe(4);
    await page.getByRole('link', { name: 'Open the person' }).first().click();
    await page.getByRole('heading', { name: 'Anneli' }).waitFor();
  });

  test('an edit arrives as a diff, is viewed as it was, and is reverted', async () => {
    const baton = await startBaton();
    const vehicle = (percent) => ({ detail: { headline: 'Sale', body: offer(percent) } });
    await baton.createExperience({ name: 'Spring', vehicle: { provider: 'web', ...vehicle(10) } });
    const page = await open(baton, '/history');
    await see(page, 'Created the experience');

    await baton.clock.moveTo('2027-03-02T12:00:00Z');
    const ana = await baton.as('EDITOR', 'Ana');
    await ana.graphql(
      'mutation ($input: UpdateExperienceInput!) { updateExperience(id: "spring", input: $input) { id } }',
      { input: { vehicle: vehicle(90) } },
    );
    const edit = page.getByRole('article').filter({ hasText: 'By Ana' });
    await edit.waitFor();
    expect(await edit.locator('del').allTextContents()).toEqual(['Was 10']);
    expect(await edit.locator('ins').allTextContents()).toEqual(['90']);
    const markOf = (tag) =>
      edit.locator(tag).evaluate((mark) => getComputedStyle(mark).backgroundColor);
    expect(await markOf('ins')).not.toBe(await markOf('del'));
    await inspect(page, 'history-diff');

    await choose(page, 'What', 'Experiences');
    await page.getByLabel('Who').fill('Ana');
    await expect.poll(() => page.getByRole('article').count()).toBe(1);

    await page.getByRole('link', { name: 'View as of then' }).click();
    await see(page, 'Take 90% off.');
    await page.getByLabel('View as of').fill('2027-02-01T00:00');
    await see(page, 'It did not exist at that time');
    await page.getByLabel('View as of').fill('2027-03-01T18:00');
    await see(page, 'Take 10% off.');
    await inspect(page, 'as-of');

    const body = async () => {
      const { experience } = await baton.graphql(
        '{ experience(id: "spring") { vehicle { detail } } }',
      );
      return experience.vehicle.detail.body;
    };
    await press(page, 'Revert to this version');
    await see(page, 'Revert Spring?');
    expect(await body()).toBe(offer(90));
    await press(page, 'Revert');
    await see(page, 'Reverted.');
    expect(await body()).toBe(offer(10));
  });
});
