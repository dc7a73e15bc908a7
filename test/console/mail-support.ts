import type { Locator, Page } from 'playwright-core';
import { press } from '../support/console.ts';

export const editorOf = (page: Page) => page.getByRole('dialog', { name: 'Mail editor' });

/** The body of the first preview in a page or a dialog. */
export const mailIn = (within: Page | Locator) =>
  within.locator('iframe').first().contentFrame().locator('body');

/** Gives a mail that has no body yet one of HTML. */
export async function writeHtml(page: Page, html: string, within: Page | Locator = page) {
  await press(within, 'Design the mail');
  await page.getByRole('button', { name: /^Your own HTML/ }).click();
  await page.getByRole('textbox', { name: 'HTML', exact: true }).fill(html);
  await press(page, 'Back to the form');
}

/** Picks a value for a text, by the start of its name. */
export async function personalize(page: Page, field: string, value: string, fallback?: string) {
  await page
    .getByRole('button', { name: `Personalize: ${field}`, exact: true })
    .last()
    .click();
  await page.getByLabel('Search for a value').fill(value);
  await page
    .getByRole('option', { name: new RegExp(`^${value}`) })
    .first()
    .click();
  if (fallback !== undefined) await page.getByLabel('Fallback').fill(fallback);
  await press(page, 'Insert');
}
