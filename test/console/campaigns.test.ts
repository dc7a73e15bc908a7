import { describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { act, button, choose, inspect, press, see, useConsole } from '../support/console.ts';

const widget = (name: string) => ({
  name,
  vehicle: { provider: 'web', detail: { headline: name } },
});
const eventually = (read: () => Promise<unknown>) => expect.poll(read);

async function candidates(baton) {
  const data = await baton.graphql('{ candidates { experience { name } } }');
  return data.candidates.map(({ experience }) => experience.name);
}

async function drag(page, name: string, target) {
  await button(page, `Reorder ${name}`).hover();
  const { x, y, width, height } = await target.boundingBox();
  await page.mouse.down();
  await page.mouse.move(x + width - 50, y + Math.min(height / 2, 24), { steps: 8 });
  await page.mouse.up();
  // The library swallows clicks for a moment after a drop.
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 60)));
}

describe.skipIf(!hasChromium)(`campaigns (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('a campaign goes from nothing to live, and its board follows what people do', async () => {
    const baton = await startBaton();
    await baton.track(...['ana', 'ben', 'cy'].map((userId) => ({ event: 'view', userId })));
    const page = await open(baton, '/campaigns');
    await see(page, 'No campaigns yet');
    await page.getByRole('link', { name: 'New campaign' }).click();

    await page.getByLabel('Name', { exact: true }).fill('Welcome');
    await press(page, 'Create campaign');
    await see(page, 'Choose who the campaign is for.');
    await choose(page, 'Audience', 'All');
    await page.getByRole('radio', { name: /Step by step/ }).click();
    await choose(page, 'Conversion of stage 1', 'Known email');
    await press(page, 'Add a stage');
    await page.getByLabel('Name of stage 2').fill('Thank');
    await inspect(page, 'new-campaign');
    await press(page, 'Create campaign');

    await page.getByRole('link', { name: 'Add an experience' }).first().click();
    await page.getByLabel('Name', { exact: true }).fill('Join us');
    await choose(page, 'Kind of widget', 'Sign-up form');
    await page.getByLabel('Headline', { exact: true }).fill('Stay in touch');
    await see(page.frameLocator('iframe').locator('baton-widget'), 'Stay in touch');
    await press(page, 'Save draft');

    await press(page, 'Publish');
    await see(page.getByRole('group', { name: 'Reach' }), '3 people');
    await inspect(page, 'publish');
    await press(page.getByRole('dialog'), 'Publish');
    await see(page, '“Join us” is published');
    const { candidates: live } = await baton.graphql(
      '{ candidates { attributes experience { vehicle { tactic } } } }',
    );
    expect(live).toEqual([
      {
        attributes: { headline: 'Stay in touch' },
        experience: { vehicle: { tactic: 'CAPTURE_LEADS' } },
      },
    ]);

    await page.getByRole('link', { name: 'Welcome' }).click();
    const figure = (stage, name) =>
      page.getByRole('region', { name: stage }).getByRole('group', { name });
    await see(figure('First stage', 'Here now'), '3');
    await baton.decide('ana');
    await baton.clock.advance(60_000);
    await baton.track({ event: 'identify', userId: 'ana', email: 'ana@example.com' });
    await baton.clock.advance();
    await see(figure('First stage', 'Converted'), '1');
    await see(figure('Thank', 'Here now'), '1');
  });

  test('dragging, the keyboard and menus all order and prioritise', async () => {
    const baton = await startBaton();
    const stages = [{ name: 'One', experiences: [widget('A'), widget('B')] }, { name: 'Two' }];
    await baton.createCampaign({ name: 'Old', audience: 'all', stages });
    await baton.createCampaign({
      name: 'New',
      audience: 'all',
      stages: [{ name: 'Only', experiences: [widget('C')] }],
    });
    await baton.publish('a', 'b', 'c');
    const page = await open(baton, '/campaigns');

    await button(page, 'Reorder New').press('Space');
    await page.getByText('Picked up “New”.').waitFor({ state: 'attached' });
    await page.keyboard.press('ArrowUp');
    await page.getByText('“New” is over “Old”.').waitFor({ state: 'attached' });
    await page.keyboard.press('Space');
    await eventually(() => candidates(baton)).toEqual(['C', 'A', 'B']);

    await page.getByRole('link', { name: 'Old' }).click();
    await drag(page, 'B', page.getByRole('article', { name: 'A', exact: true }));
    await press(page, 'Fix the order');
    await eventually(() => candidates(baton)).toEqual(['C', 'B', 'A']);
    await page.getByRole('dialog').waitFor({ state: 'detached' });

    const two = page.getByRole('region', { name: 'Two' });
    await drag(page, 'A', two.getByRole('link', { name: 'Add an experience' }));
    await press(page, 'Move');
    await two.getByRole('article', { name: 'A', exact: true }).waitFor();

    await act(page, 'Two', 'Move left');
    await press(page, 'Reorder');
    await eventually(() => candidates(baton)).toEqual(['C', 'A', 'B']);

    await press(page, 'Stage priority');
    await press(page.getByRole('dialog', { name: 'Stage priority' }), 'Actions for One');
    await page.getByRole('menuitem', { name: 'Move up' }).click();
    await inspect(page, 'stage-priority');
    await press(page, 'Save');
    await eventually(() => candidates(baton)).toEqual(['C', 'B', 'A']);
  });

  test('the menus of a board copy, move, stop and delete, and ask before each loss', async () => {
    const baton = await startBaton();
    const stages = [{ name: 'One', experiences: [widget('A'), widget('B')] }, { name: 'Two' }];
    await baton.createCampaign({ name: 'Sale', audience: 'all', stages });
    await baton.publish('a', 'b');
    const page = await open(baton, '/campaigns/sale');
    const card = (stage, name) =>
      page.getByRole('region', { name: stage }).getByRole('article', { name, exact: true });
    async function answer(choice: string) {
      await press(page.getByRole('dialog'), choice);
      await page.getByRole('dialog').waitFor({ state: 'detached' });
    }

    await card('One', 'A').getByRole('link').click();
    await page.getByLabel('Headline', { exact: true }).fill('{{ oops');
    await press(page, 'Save');
    await see(page, /^This cannot be used/);
    await page.getByLabel('Headline', { exact: true }).fill('A');

    await act(page, 'A', 'Duplicate');
    await page.getByRole('heading', { name: 'New experience' }).waitFor();
    await page.getByLabel('Name', { exact: true }).fill('C');
    await press(page, 'Save draft');
    await page.getByRole('heading', { name: 'C', exact: true }).waitFor();
    await page.getByRole('link', { name: 'Sale' }).click();

    await act(page, 'C', 'Move to a stage');
    await choose(page, 'Campaign and stage', '.*Two');
    await answer('Move');
    await card('Two', 'C').waitFor();

    await act(page, 'A', 'Unpublish');
    await answer('Cancel');
    expect(await candidates(baton)).toEqual(['A', 'B']);
    await act(page, 'A', 'Unpublish');
    await answer('Unpublish');
    await eventually(() => candidates(baton)).toEqual(['B']);

    await act(page, 'B', 'Take out of the campaign');
    await answer('Take out');
    await card('One', 'B').waitFor({ state: 'detached' });
    await act(page, 'A', 'Delete');
    await answer('Delete');
    await card('One', 'A').waitFor({ state: 'detached' });

    await act(page, 'Two', 'Edit');
    await page.getByRole('dialog').getByLabel('Name').fill('Last');
    await answer('Save');
    await act(page, 'One', 'Delete');
    await answer('Delete');
    await see(page, '1. Last');
    expect(
      await baton.graphql('{ campaign(id: "sale") { stages { name experiences { name } } } }'),
    ).toEqual({
      campaign: { stages: [{ name: 'Last', experiences: [{ name: 'C' }] }] },
    });
  });

  test('a campaign becomes a template, is deleted into orphans, and is restored', async () => {
    const baton = await startBaton();
    await baton.createCampaign({
      name: 'Sale',
      audience: 'all',
      stages: [{ name: 'One', experiences: [widget('A')] }],
    });
    const page = await open(baton, '/campaigns');

    await act(page, 'Sale', 'Save as a template');
    await press(page, 'Save');
    await see(page, 'Template saved');
    await act(page, 'Sale', 'Delete');
    await inspect(page, 'confirm');
    await press(page, 'Delete');
    await see(page, 'No campaigns yet');

    await page.getByRole('link', { name: 'Experiences' }).click();
    await page.getByText('Without a campaign').click();
    await see(page.getByRole('row', { name: /^Website A/ }), 'None');

    await page.getByRole('link', { name: 'Templates' }).click();
    await see(page, 'Start from a campaign');
    await inspect(page, 'templates');
    await press(page, 'Use');
    await page.getByLabel('Name').fill('Second sale');
    await press(page, 'Create');
    await page.getByRole('article', { name: 'A', exact: true }).waitFor();

    await page.goto('/campaigns');
    await press(page, 'Show 1 deleted campaign');
    await press(page, 'Restore');
    await page.getByRole('link', { name: 'Sale', exact: true }).waitFor();
  });
});
