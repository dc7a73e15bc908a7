import { describe, expect, test } from 'vitest';
import { serve } from '../products/support.ts';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import {
  act,
  choose,
  inspectBothWidths,
  pickField,
  press,
  see,
  useConsole,
} from '../support/console.ts';

const UPSERT =
  'mutation ($products: [JSON!]!) { upsertProducts(products: $products) { accepted } }';

describe.skipIf(!hasChromium)(`products (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('are added, found, edited and deleted', async () => {
    const baton = await startBaton();
    await baton.graphql('mutation { updateSettings(input: { currency: "EUR" }) { version } }');
    const mug = () => baton.app.models.products.get('mug');
    const page = await open(baton, '/start');
    await page.getByRole('link', { name: 'Products' }).click();
    await see(page, 'No products yet');

    const products = [
      { sku: 'tea', name: 'Green tea', category: 'Drinks > Tea', price: 4, inStock: false },
      { sku: 'gift-card' },
    ];
    await baton.graphql(UPSERT, { products });
    await press(page, 'Add a product');
    const dialog = page.getByRole('dialog');
    await dialog.getByLabel('Name').fill('Blue mug');
    await dialog.getByLabel('SKU').fill('tea');
    await dialog.getByLabel('Link').fill('shop.example/mug');
    await dialog.getByLabel('Price').fill('12.5');
    await choose(page, 'Stock', 'In stock');
    await press(page, 'Save');
    await see(dialog, 'There is already a product with the SKU “tea”.');
    await dialog.getByLabel('SKU').fill('mug');
    await press(page, 'Save');
    await see(dialog, 'This must start with http:// or https://');
    await inspectBothWidths(page, 'product-dialog');
    await dialog.getByLabel('Link').fill('https://shop.example/mug');
    await press(page, 'Save');
    await see(page, '€12.50');
    await dialog.waitFor({ state: 'hidden' });
    const added = { sku: 'mug', name: 'Blue mug', price: 12.5, inStock: true };
    expect(mug()).toEqual({ ...added, url: 'https://shop.example/mug' });
    await inspectBothWidths(page, 'products');

    await page.getByLabel('Search products').fill('blue');
    await page.getByText('Green tea').waitFor({ state: 'hidden' });
    await act(page, 'Blue mug', 'Edit');
    await dialog.getByLabel('Link').fill('');
    await baton.graphql(UPSERT, { products: [{ sku: 'mug', price: 11 }] });
    await press(page, 'Save');
    await dialog.waitFor({ state: 'hidden' });
    expect(mug()).toEqual({ ...added, price: 11 });

    await act(page, 'Blue mug', 'Delete');
    await press(page.getByRole('dialog'), 'Delete');
    await see(page, 'No product matches');
    expect(mug()).toBeUndefined();
  });

  test('come from a file and from a feed', async () => {
    const baton = await startBaton({ env: { BATON_ALLOW_PRIVATE_URLS: '1' } });
    await baton.graphql('mutation { updateSettings(input: { currency: "EUR" }) { version } }');
    let csv =
      'SKU,Name,Price,Stock,Colour\nmug,Blue mug,12.50,3,blue\ncup,Cup,3,0,\njug,Jug,8,1,\n';
    const host = await serve((_, reply) => reply.end(csv));
    const page = await open(baton, '/start/products');
    const dialog = page.getByRole('dialog');

    await press(page, 'Import a file');
    const buffer = Buffer.from(`${csv}pot,Pot,9 USD,1,\n`);
    await dialog
      .locator('input[type=file]')
      .setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer });
    await see(dialog, '3 products added or changed, 1 refused');
    await see(dialog, "The price is in USD, not in the account's EUR.");
    await inspectBothWidths(page, 'product-import');
    await page.keyboard.press('Escape');
    await see(page, '€12.50');

    await press(page, 'Add a feed');
    await dialog.getByLabel('Name').fill('Shop feed');
    await dialog.getByLabel('URL').fill(`http://${host}/feed.csv?token=hush`);
    await inspectBothWidths(page, 'feed-dialog');
    await press(page, 'Save');
    await dialog.waitFor({ state: 'hidden' });
    await baton.runJobs();
    csv = 'SKU,Price\nmug,11\npot,free\n';
    await act(page, 'Shop feed', 'Read now');
    await see(page, 'The feed will be read now');
    await baton.runJobs();
    await see(page, 'The feed has lost 2 products');
    await page.getByText('What was refused').click();
    await inspectBothWidths(page, 'feeds');
    await press(page, 'Mark them out of stock');
    await press(dialog, 'Mark out of stock');
    await see(page, '1 product marked out of stock');
    expect(baton.app.models.products.get('jug').inStock).toBe(false);
  });

  test('are picked by name in a rule, and start a journey', async () => {
    const baton = await startBaton();
    const products = [
      { sku: 'X1', name: 'Blue mug' },
      { sku: 'X2', name: 'Green tea' },
    ];
    await baton.graphql(UPSERT, { products });
    await baton.track(
      ...['X1', 'X2', 'OLD'].map((sku) => ({ event: 'purchase', userId: sku, item: { sku } })),
    );
    const page = await open(baton, '/audiences/new');
    await press(page, 'Add a rule');
    await pickField(page, 'Purchased SKUs');
    for (const [typed, option] of [
      ['blue', /^Blue mug/],
      ['OLD', /^Use the SKU/],
    ] as const) {
      await page.getByRole('combobox', { name: 'Products' }).fill(typed);
      await page.getByRole('option', { name: option }).click();
    }
    await see(page, 'This rule matches 2 people');
    await page.getByRole('heading', { name: 'Purchased SKUs' }).click();
    await page.getByRole('checkbox', { name: 'Green tea' }).waitFor();
    await inspectBothWidths(page, 'product-rule');
    await press(page, 'Add rule');
    await see(page, 'Blue mug, OLD');

    const other = await open(baton, '/journeys/new');
    await other.getByLabel('Name').fill('Cheaper');
    await other.getByText('A product', { exact: true }).click();
    await choose(other, 'When a product', 'Drops in price');
    await other.getByLabel('By at least').fill('15');
    await inspectBothWidths(other, 'product-trigger', other.getByLabel('Within the last'));
    await press(other, 'Create journey');
    await see(other, 'When a product drops in price by 15% or more');
    await other.getByText('When a product drops in price').click();
    await inspectBothWidths(other, 'product-canvas');

    const rules = [{ field: 'purchasedSkus', operator: 'ONE_OF', value: ['X2', 'OLD'] }];
    const cases = [{ person: { ruleSets: [{ rules }] }, steps: [] }];
    await baton.graphql(
      'mutation ($steps: [StepInput!]) { updateJourney(id: "cheaper", input: { steps: $steps }) { id } }',
      { steps: [{ id: 'had', branch: { cases, otherwise: [] } }] },
    );
    await other.reload();
    await see(other, /^Purchased SKUs .*Green tea, OLD/);
  });
});
