import { describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { act, choose, inspectBothWidths, press, see, useConsole } from '../support/console.ts';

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
});
