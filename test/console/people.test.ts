import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { act, button, inspect, press, see, useConsole } from '../support/console.ts';

const ANA = { userId: 'c1', email: 'ana@example.com' };

async function withAna() {
  const baton = await startBaton();
  await baton.track(
    { event: 'view', _uid: 'laptop', timestamp: '2027-02-01T10:00:00Z', site: { url: '/tents' } },
    { event: 'register', ...ANA, timestamp: '2027-02-01T11:00:00Z' },
    { event: 'login', _uid: 'laptop', ...ANA, timestamp: '2027-02-02T10:00:00Z' },
    { event: 'purchase', ...ANA, profile: { name: '<b>Ana</b>' }, transaction: { total: 120 } },
    { event: 'identify', email: 'ben@example.com' },
  );
  await baton.createAudience('big', 'FILTER totalSpent >= 100');
  await baton.createAudience('huge', 'FILTER totalSpent >= 1000');
  await baton.createExperience({ name: 'Thanks', audience: 'big' });
  await baton.createExperience({ name: 'Gift', audience: 'huge' });
  await baton.publish('thanks', 'gift');
  await baton.decide('c1');
  return baton;
}

describe.skipIf(!hasChromium)(`people in the console (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('a person is found, explained, split, exported and erased', async () => {
    const baton = await withAna();
    const page = await open(baton, '/people');
    const goTo = (name) => page.getByRole('link', { name, exact: true }).click();

    await see(page, 'ben@example.com');
    await inspect(page, 'people');
    await page.getByLabel('Search people').fill('ana@');
    await page.getByText('ben@example.com').first().waitFor({ state: 'hidden' });
    await goTo('<b>Ana</b>');
    await see(page, 'Total spent');
    await inspect(page, 'person');

    await goTo('Timeline');
    await page.getByRole('button', { name: /Delivered/ }).click();
    await see(page, /Total spent.*120/);
    await inspect(page, 'person-timeline');

    await goTo('What they would get');
    await see(page.getByRole('row', { name: /Thanks/ }), 'Would get it');
    await see(page.getByRole('row', { name: /Gift/ }), /Total spent.*120/);
    await inspect(page, 'person-next');

    await goTo('Identity');
    await see(page, 'This merged two profiles.');
    await inspect(page, 'person-identity');
    await press(page, 'Split off laptop');
    await press(page.getByRole('dialog'), 'Split off');
    await see(page, 'Split off.');
    const laptop = await baton.profile({ key: '_uid', value: 'laptop' });
    expect(laptop.fields).toMatchObject({ eventCount: 1 });
    expect(laptop.fields.email).toBeUndefined();

    await page.goto(`/people/${(await baton.profile('c1')).id}`);
    const download = page.waitForEvent('download');
    await act(page, '<b>Ana</b>', 'Download their data');
    expect(readFileSync(await (await download).path(), 'utf8')).toContain('"totalSpent": 120');

    await act(page, '<b>Ana</b>', 'Erase');
    expect(await baton.profile('c1')).not.toBeNull();
    await press(page, 'Erase for good');
    await see(page, 'Erased from Baton');
    await inspect(page, 'erasure');
    expect(await baton.profile('c1')).toBeNull();

    await page.goto('/people');
    await goTo('Erasures');
    await see(page.getByRole('row', { name: /admin/i }), 'Complete');
    await inspect(page, 'erasures');
  });

  test('a viewer can neither split, revert nor import', async () => {
    const baton = await withAna();
    await baton.graphql('mutation { updateAudience(id: "big", input: { name: "Large" }) { id } }');
    const { id } = await baton.profile('c1');
    const page = await open(await baton.as('VIEWER+PEOPLE'), `/people/${id}/identity`);

    await see(page, 'laptop');
    expect(await page.getByRole('button', { name: /Split off/ }).count()).toBe(0);

    await page.goto('/history');
    await see(page, 'Large');
    expect(await button(page, 'Revert to before this').count()).toBe(0);
    await inspect(page, 'history');

    await page.goto('/start');
    await see(page, 'Listening for events');
    expect(await page.getByRole('link', { name: 'Import a file' }).count()).toBe(0);
    await inspect(page, 'start');
  });
});
