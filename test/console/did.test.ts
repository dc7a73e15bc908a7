import { describe, expect, test } from 'vitest';
import { journeyShop, order, send, wait } from '../journeys/support.ts';
import { ANA, BEN, DAY } from '../sends/shop.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { choose, inspectBothWidths, press, see, useConsole } from '../support/console.ts';

const CY = 'cy@example.com';

describe.skipIf(!hasChromium)(`rules on events in the builder (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('a marketer finds who bought a tent and opened no mail since, outside a journey', async () => {
    const shop = await journeyShop();
    const { baton } = shop;
    const ago = (days: number) => ({ timestamp: baton.clock.now() - days * DAY });
    const bought = (email: string, sku: string, days: number) =>
      order(email, `${email} ${days}`, { item: { sku, name: `A ${sku}` }, ...ago(days) });
    await shop.journey({ steps: [send('hello'), wait('w', DAY)] });
    await shop.happen(
      ...[ANA, BEN, CY].map((email) => bought(email, 'TENT', 5)),
      bought('di@example.com', 'TENT', 40),
      bought('di@example.com', 'MAP', 2),
      { event: 'open', email: CY, ...ago(1) },
      { event: 'register', email: BEN },
      { event: 'custom', name: 'Quiz done', email: ANA, score: 4 },
    );
    const page = await open(baton, '/audiences/new');
    const dialog = page.getByRole('dialog');

    await press(page, 'Add a rule');
    await page.getByLabel('Search for a field').fill('opened');
    await see(dialog, 'Opened a message');
    await page.getByLabel('Search for a field').fill('product');
    await see(dialog, 'Viewed a product');
    await inspectBothWidths(page, 'did-search');
    await dialog.getByText('Bought a product').click();
    await press(page, 'Add rule');
    await see(dialog, 'Give the condition a value.');
    await choose(page, 'Value', 'TENT');
    await see(dialog, 'This rule matches 4 people');
    await choose(page, 'When', 'in the last');
    await see(dialog, 'This rule matches 3 people');
    await press(page, 'And has not since…');
    await choose(page, 'And has not since', 'Opened a message');
    await see(dialog, 'This rule matches 2 people');
    await inspectBothWidths(page, 'did-dialog');
    await press(page, 'Add rule');

    await press(page, 'Add a rule');
    await page.getByRole('tab', { name: 'Activity' }).click();
    await see(dialog, 'Quiz done');
    await inspectBothWidths(page, 'did-starters');
    await dialog.getByText('Is in a journey').click();
    await choose(page, 'The person', 'Has not');
    await choose(page, 'Journey', 'Trip');
    await see(dialog, 'This rule matches 3 people');
    await inspectBothWidths(page, 'did-journey');
    await press(page, 'Add rule');

    await press(page, 'Add a rule');
    await page.getByRole('tab', { name: 'Activity' }).click();
    await dialog.getByText('Received a message').click();
    await choose(page, 'Which message', 'Trip');
    await see(dialog, 'This rule matches 1 person');
    await choose(page, 'How often', 'at most');
    await see(dialog, 'This rule matches 4 people');
    await press(page, 'Add rule');

    await press(page, 'Edit rule 1');
    expect(await page.getByRole('combobox', { name: 'Value' }).inputValue()).toBe('TENT');
    await dialog.getByLabel('Period').fill('14');
    await press(page, 'Update rule');
    await see(page.getByRole('status', { name: 'Size' }), '1');
    await page.getByLabel('Name', { exact: true }).fill('Quiet campers');
    await inspectBothWidths(page, 'did-builder');
    await press(page, 'Save');
    await see(page, 'Size over time');
    await see(page, 'Is not in the journey');

    const { audience } = await baton.graphql('{ audience(id: "quiet_campers") { filter size } }');
    expect(audience).toEqual({
      size: 1,
      filter:
        'FILTER AND (DID "purchase" WHERE (item.sku = "TENT") WITHIN 14 DAYS NOT FOLLOWED BY "open", DID "open-run" OF JOURNEY trip AT MOST 0, DID "delivered" OF JOURNEY trip AT MOST 1)',
    });

    const did = { event: 'open', of: { journey: 'trip' }, atLeast: 2 };
    const cases = [{ person: { ruleSets: [{ rules: [{ did }] }] }, steps: [send('more')] }];
    await shop.republish({ steps: [send('hello'), { id: 'b', branch: { cases } }] });
    await page.goto('/journeys/trip');
    await see(page, 'Has opened a message of Trip at least 2 times');
  });

  test('a condition takes a list in any case, and a misspelt event is warned of', async () => {
    const { baton } = await journeyShop();
    await baton.track(
      order(ANA, 'A', { item: { sku: 'TENT' } }),
      order(BEN, 'B', { item: { sku: 'MAP, old' } }),
      order(CY, 'C', { item: { sku: 'Tent' } }),
    );
    const page = await open(baton, '/audiences/new');
    const dialog = page.getByRole('dialog');

    await press(page, 'Add a rule');
    await page.getByRole('tab', { name: 'Activity' }).click();
    await dialog.getByText('Bought a product').click();
    await choose(page, 'Value', 'TENT');
    await choose(page, 'Comparison', 'is one of');
    await dialog.getByLabel('Values').first().click();
    await page.getByRole('option', { name: 'MAP, old' }).click();
    await dialog.getByText('Configure rule').click();
    await see(dialog, 'This rule matches 2 people');
    await dialog.getByLabel('Ignore capitals').check();
    await see(dialog, 'This rule matches 3 people');
    await see(dialog, 'Product is one of TENT, MAP, old (ignoring capitals)');

    await press(page, 'And has not since…');
    await page.getByRole('combobox', { name: 'And has not since' }).fill('Quiz dnoe');
    await page.getByRole('option', { name: 'Quiz dnoe' }).click();
    await see(dialog, 'Nobody has had the event "Quiz dnoe" yet.');
    await inspectBothWidths(page, 'did-list');
  });
});
