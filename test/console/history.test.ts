import { describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { choose, inspect, press, see, useConsole } from '../support/console.ts';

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
