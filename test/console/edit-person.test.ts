import { describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { button, choose, inspectBothWidths, press, see, useConsole } from '../support/console.ts';

const ANA = 'ana@example.com';
const TYPO = 'ana@exmaple.com';

async function withAna() {
  const baton = await startBaton();
  const line = (item: object) => ({
    event: 'purchase',
    email: TYPO,
    item,
    transaction: { orderId: 'A1', currency: 'EUR' },
  });
  await baton.track(
    { event: 'identify', email: TYPO, profile: { firstName: 'Anna', vip: true, tags: ['tents'] } },
    { event: 'identify', email: 'ben@example.com', profile: { shoeSize: 44 } },
    { event: 'identify', email: TYPO, profile: { note: 'Ring twice\nGate B' } },
    line({ sku: 'tent', name: 'Tent', value: 70 }),
    line({ sku: 'peg', name: 'Peg', value: 0.5, quantity: 8 }),
  );
  return { baton, path: `/people/${(await baton.profile(TYPO)).id}` };
}

describe.skipIf(!hasChromium)(`correcting people in the console (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('support corrects a person and unsubscribes them, and the timeline says who', async () => {
    const { baton, path } = await withAna();
    const page = await open(await baton.as('EDITOR', 'Maria'), path);
    const dialog = page.getByRole('dialog');
    const fill = (label, text) => dialog.getByLabel(label, { exact: true }).first().fill(text);

    await press(page, 'Edit');
    await press(dialog, 'Save');
    await see(page, 'Nothing changed');

    await press(page, 'Edit');
    await fill('Email', 'ana at example.com');
    await fill('First name', 'Ana ');
    await fill('City', 'Oslo');
    await choose(page, 'Vip', 'No');
    await press(dialog, 'Add a field');
    await fill('Field', 'Customer number');
    await page.keyboard.press('Enter');
    await see(dialog, 'cannot be added as a field');
    await see(dialog, 'Give it a value.');
    await dialog.getByLabel('Note').pressSequentially('1. ');
    await fill('Field', 'Shoe size');
    await page.keyboard.press('Tab');
    await fill('Value', '38,5');
    await press(dialog, 'Save');
    await see(dialog, 'is not one email address');
    await inspectBothWidths(page, 'person-edit');

    await fill('Email', ANA);
    await press(dialog, 'Save');
    await see(page, 'Saved.');
    await press(page, 'Unsubscribe');
    await press(dialog, 'Unsubscribe');
    await see(page, /Opted out on/);
    await inspectBothWidths(page, 'person-edited');
    expect((await baton.profile(ANA)).fields).toMatchObject({
      email: ANA,
      firstName: 'Ana',
      city: 'Oslo',
      vip: false,
      tags: ['tents'],
      shoeSize: 38.5,
      note: expect.stringContaining('twice\nGate'),
      totalSpent: 74,
      'consent.email': false,
    });

    await press(page, 'Edit');
    await choose(page, 'Email consent', 'Allowed');
    await press(dialog, 'Save');
    await press(page.getByRole('dialog', { name: 'Allow email again?' }), 'Cancel');
    await see(dialog, 'Nothing was saved.');
    expect((await baton.profile(ANA)).fields['consent.email']).toBe(false);
    await press(dialog, 'Save');
    await press(page, 'They asked for it');
    await see(page, /Agreed on/);

    await page.getByRole('link', { name: 'Timeline' }).click();
    await page.getByRole('button', { name: /Edited by Maria.*Email, First name/ }).click();
    await page.getByRole('button', { name: /Bought.*Order A1 · €74.00 · Tent, Peg/ }).click();
    await see(page, '8 × Peg at €0.50');
    await inspectBothWidths(page, 'person-edit-timeline');
  });

  test('a person is added, merged with whoever has their new address, and split again', async () => {
    const { baton, path } = await withAna();
    const page = await open(baton, '/people');
    const email = page.getByRole('dialog').getByLabel('Email', { exact: true });

    await press(page, 'Add a person');
    await email.fill(TYPO);
    await press(page, 'Add');
    await see(page, 'Open the person who has it');
    await inspectBothWidths(page, 'person-add');
    await email.fill(ANA);
    await page.getByLabel('Last name').fill('Berg');
    await press(page, 'Add');
    await page.getByRole('heading', { name: 'Berg' }).waitFor();

    await page.goto(`${path}/identity`);
    await press(page, 'Edit');
    await email.fill(ANA);
    await press(page, 'Save');
    await see(page.getByRole('dialog', { name: 'Merge two people?' }), 'Berg');
    await inspectBothWidths(page, 'person-merge');
    expect(await baton.size('all')).toBe(3);
    await press(page, 'Merge them');
    await page.getByRole('heading', { name: 'Anna Berg' }).waitFor();
    await see(page, /Replaced on/);
    await inspectBothWidths(page, 'person-merged');

    await press(page, 'Split again');
    await press(page.getByRole('dialog'), 'Split again');
    await see(page, 'Nothing has been joined');
    expect((await baton.profile(TYPO)).fields).toMatchObject({ email: TYPO, totalSpent: 74 });
    expect((await baton.profile(ANA)).fields).not.toHaveProperty('totalSpent');
  });

  test('an opt-out that is noted while the address bounces follows them to a new one', async () => {
    const { baton, path } = await withAna();
    await baton.track({ event: 'bounce', email: TYPO });
    const page = await open(baton, path);

    await press(page, 'Edit');
    await page.getByRole('dialog').getByLabel('Email', { exact: true }).fill(ANA);
    await choose(page, 'Email consent', 'Not allowed');
    await press(page, 'Save');
    await see(page, 'Saved.');
    expect((await baton.profile(ANA)).fields['consent.email']).toBe(false);
  });

  test("a merge shows where the two differ, and asks before it lifts the other's opt-out", async () => {
    const { baton, path } = await withAna();
    const profile = { firstName: 'Ana', consent: { email: false } };
    await baton.track({ event: 'identify', email: ANA, profile });
    await baton.clock.advance(60_000);
    const page = await open(baton, path);

    await press(page, 'Edit');
    await page.getByLabel('Email', { exact: true }).fill(ANA);
    await choose(page, 'Email consent', 'Allowed');
    await press(page, 'Save');
    await see(page, 'Anna or Ana');
    await press(page, 'Merge them');
    await press(page.getByRole('dialog', { name: 'Allow email again?' }), 'Cancel');
    await see(page, 'Nothing was saved.');
    expect((await baton.profile(ANA)).fields['consent.email']).toBe(false);
  });

  test('a viewer is offered none of it', async () => {
    const { baton, path } = await withAna();
    const page = await open(await baton.as('VIEWER+PEOPLE'), path);
    await see(page, 'Has not said');
    for (const name of ['Edit', 'Unsubscribe']) expect(await button(page, name).count()).toBe(0);

    await page.goto('/people');
    await see(page, 'ben@example.com');
    expect(await button(page, 'Add a person').count()).toBe(0);
  });
});
