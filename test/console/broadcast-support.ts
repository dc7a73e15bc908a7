import type { Page } from 'playwright-core';
import { shopOf, variant } from '../broadcasts/support.ts';
import { plan } from '../sends/shop.ts';
import type { BatonOptions } from '../support/baton.ts';
import { press, see } from '../support/console.ts';

export const reader = (n: number) => `reader${n}@example.com`;

/** A shop in Oslo, whose audience `gold` has this many readers. It is Monday, March 1, 13:00 there. */
export async function openReaders(count: number, options?: BatonOptions) {
  const shop = await shopOf([], options);
  const { baton, sendgrid } = shop;
  await shop.settings({ timeZone: 'Europe/Oslo', currency: 'EUR' });
  await baton.track(
    ...Array.from({ length: count }, (_, n) =>
      plan(reader(n), 'gold', { profile: { plan: 'gold', firstName: `Reader ${n}` } }),
    ),
  );

  return {
    ...shop,
    subjects: () => sendgrid.mails.map(({ subject }) => subject),

    /** Its subject is its name. Answers with its id. */
    draft: async (name: string, more: object = {}): Promise<string> =>
      (await shop.draft({ name, variants: [variant(name)], ...more })).id,

    limitTo: (dailyLimit: number) =>
      baton.graphql(
        `mutation ($settings: JSON) {
          updateConnection(id: "sendgrid", input: { settings: $settings }) { id }
        }`,
        { settings: { ...sendgrid.settings, dailyLimit } },
      ),
  };
}

export const group = (page: Page, name: string) => page.getByRole('group', { name, exact: true });

export const tab = (page: Page, name: string) =>
  page.locator('main').getByRole('link', { name, exact: true }).click();

/** Waits until a count of the newest occurrence is this. */
export const seeCount = (page: Page, name: string, count: number) =>
  see(group(page, name).first(), new RegExp(`^${count}$`));

export async function save(page: Page, label = 'Save'): Promise<void> {
  await press(page, label);
  await page.getByText('You have unsaved changes.').waitFor({ state: 'hidden' });
}
