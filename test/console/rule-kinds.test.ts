import { describe, expect, test } from 'vitest';
import { DAY_MS, toIso } from '../../src/domain/common/time.ts';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import {
  choose,
  inspectBothWidths,
  pickField,
  press,
  see,
  useConsole,
} from '../support/console.ts';

/** Forty buyers, one a day. Every fourth came back today, and the first spent a fortune. */
async function withBuyers() {
  const baton = await startBaton();
  const events = Array.from({ length: 40 }, (_, index) => {
    const order = { event: 'purchase', userId: `p${index}` };
    const first = {
      ...order,
      timestamp: toIso(baton.clock.now() - (index + 1) * DAY_MS),
      transaction: { total: index === 0 ? 90_000 : 20 + index },
      profile: {
        city: index % 2 ? 'Oslo' : 'OSLO',
        birthDate: index < 3 ? '--03-05' : '1990-08-01',
      },
    };
    return index % 4 === 0 ? [first, { ...order, transaction: { total: 5 } }] : [first];
  });
  await baton.track(...events.flat());
  return baton;
}

describe.skipIf(!hasChromium)(`kinds of rule (${NEEDS_CHROMIUM})`, { timeout: 180_000 }, () => {
  const open = useConsole();

  test('a birthday, two dates, any case and a top share are built with no code', async () => {
    const baton = await withBuyers();
    const page = await open(baton, '/audiences/new');
    await page.getByLabel('Name', { exact: true }).fill('Chosen');

    async function addRule(field: string, people: string, fillIn: () => Promise<void>) {
      await press(page, 'Add a rule');
      await pickField(page, field);
      await fillIn();
      await see(page, `This rule matches ${people}`);
      await inspectBothWidths(page, `rule-${field.toLowerCase().replace(' ', '-')}`);
      await press(page, 'Add rule');
    }

    await addRule('Birth date', '3 people', () => page.getByLabel('Days').fill('5'));
    await addRule('Last purchase', '2 people', async () => {
      await page.getByLabel('Compare with another').check();
      await choose(page, 'Other date', 'First purchase');
      await page.getByLabel('By more than').fill('30');
    });
    await page.getByRole('dialog').waitFor({ state: 'hidden' });
    await press(page, 'and, between rules');
    await addRule('City', '40 people', async () => {
      await page.getByLabel('Value', { exact: true }).fill('oslo');
      await page.getByLabel('Ignore capitals').check();
    });
    await addRule('Net spent', '4 people', async () => {
      await choose(page, 'Condition', 'is in the top');
      await see(page, /today that is .*58(\.00)? or more/);
      await see(page, 'A grey bar holds the 1 person far out');
    });

    await page.getByRole('dialog').waitFor({ state: 'hidden' });
    await press(page, 'Save');
    await see(page, 'The dashed line is how many');
    await see(page, 'has its anniversary in the next 5 days');
    await inspectBothWidths(page, 'audience-past-weeks');
    expect((await baton.graphql('{ audience(id: "chosen") { filter } }')).audience.filter).toBe(
      'FILTER OR (anniversary(birthDate, 0, 5), after(lastPurchase, firstPurchase, 30), ' +
        'nocase(city) = "oslo", top(netSpent, 10))',
    );
  });

  test('a computed field takes conditions on its events, or is arithmetic', async () => {
    const baton = await withBuyers();
    const page = await open(baton, '/settings/fields');

    await press(page, 'New field');
    await page.getByLabel('Name', { exact: true }).fill('Small orders');
    await choose(page, 'Events', 'Purchase');
    await page.getByLabel('Description').click();
    await page.getByRole('button', { name: /Add.* condition/ }).click();
    await choose(page, 'Detail of the event', 'Transaction total$');
    await choose(page, 'Comparison', 'is under');
    await page.getByLabel('Value', { exact: true }).fill('10');
    await inspectBothWidths(page, 'computed-conditions');
    await press(page, 'Save');
    await see(page, 'Number of purchase events where Transaction total is under 10');

    await press(page, 'New field');
    await page.getByLabel('Name', { exact: true }).fill('Small share');
    await choose(page, 'Work out', 'Arithmetic');
    await choose(page, 'Insert a field', 'Small orders');
    await page.keyboard.type('/');
    await press(page, 'Save');
    await see(page, 'Expected a field or a number but found the end.');
    await choose(page, 'Insert a field', 'Purchase count');
    await inspectBothWidths(page, 'computed-arithmetic');
    await press(page, 'Save');
    await see(page.getByRole('table'), 'small_orders / purchaseCount');
    expect((await baton.profile('p4')).fields.small_share).toBe(0.5);
  });
});
