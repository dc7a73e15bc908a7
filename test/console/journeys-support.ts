import type { Page } from 'playwright-core';
import { DAY, openShop } from '../sends/shop.ts';
import type { BatonOptions } from '../support/baton.ts';
import { button, press } from '../support/console.ts';

const DEFINITION =
  'version status key exitOn { event sameKey } trigger { event { event filter } } steps';

export const mailStep = (id: string, name: string, subject: string) => ({
  id,
  name,
  send: {
    vehicle: {
      provider: 'sendgrid',
      detail: { subject, from: 'shop@example.com', text: 'Hello {{ firstName }}' },
    },
  },
});

/** A thank-you for each order, and then a path for those who open it and one for those who do not. */
export const AFTER_ORDER = {
  name: 'After an order',
  trigger: { event: { event: 'purchase' } },
  key: 'transaction.orderId',
  exitOn: [{ event: 'refund', sameKey: true }],
  steps: [
    mailStep('thanks', 'Thanks', 'Thanks for order {{ event.transaction.orderId }}'),
    {
      id: 'opened',
      name: 'Opened?',
      waitFor: {
        match: { event: 'open', step: 'thanks' },
        seconds: (2 * DAY) / 1000,
        // biome-ignore lint/suspicious/noThenProperty: the API's name for the path.
        then: [{ id: 'tag', name: 'Mark as reader', update: { reader: true } }],
        otherwise: [
          {
            id: 'size',
            name: 'Large order?',
            branch: {
              cases: [
                {
                  event: 'FILTER transaction.total > 100',
                  steps: [mailStep('call', 'Offer help', 'Can we help?')],
                },
              ],
              otherwise: [{ id: 'leave', exit: true }],
            },
          },
        ],
      },
    },
    { id: 'week', wait: { seconds: (7 * DAY) / 1000, until: '09:00' } },
    mailStep('review', 'Ask for a review', 'How was it?'),
  ],
};

export const order = (name: string, orderId: string, total: number, more: object = {}) => ({
  event: 'purchase',
  email: `${name.toLowerCase()}@example.com`,
  profile: { firstName: name },
  transaction: { orderId, total },
  ...more,
});

/** A shop with a mock of SendGrid. */
export async function openJourneys(options?: BatonOptions) {
  const shop = await openShop(options);
  const { baton } = shop;

  return {
    ...shop,
    /** Answers with the path of its page. */
    async create(input: object): Promise<string> {
      const { createJourney } = await baton.graphql(
        'mutation ($input: CreateJourneyInput!) { createJourney(input: $input) { id } }',
        { input: { slug: 'it', ...input } },
      );
      return `/journeys/${createJourney.id}`;
    },
    update: (input: object) =>
      baton.graphql(
        'mutation ($input: UpdateJourneyInput!) { updateJourney(id: "it", input: $input) { id } }',
        { input },
      ),
    saved: async (id = 'it') =>
      (await baton.graphql(`query ($id: ID!) { journey(id: $id) { ${DEFINITION} } }`, { id }))
        .journey,
  };
}

export const card = (page: Page, title: string) =>
  page.locator('[data-card]').filter({ has: page.getByText(title, { exact: true }) });

export const panel = (page: Page) => page.getByRole('region', { name: /^Settings of/ });

/** Their titles, in the order of reading. */
export const cardTitles = async (page: Page) =>
  (await page.locator('[data-card]').allInnerTexts()).map((text) => text.split('\n')[0]);

export async function addStep(page: Page, where: string, kind: string): Promise<void> {
  await press(page, `Add a step ${where}`);
  await page.getByRole('menuitem', { name: kind, exact: true }).click();
  await panel(page).waitFor();
}

export async function publish(page: Page, label = 'Publish'): Promise<void> {
  await press(page, label);
  await button(page.getByRole('dialog'), 'Publish').click();
  await page.getByRole('dialog').waitFor({ state: 'hidden' });
}
