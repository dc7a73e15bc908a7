import { expect } from 'vitest';
import { mail, openShop, plan } from '../sends/shop.ts';

/** A shop whose readers' doings are reported by the mock of SendGrid. */
export async function openNewsletter(readers: string[]) {
  const shop = await openShop();
  const { baton, sendgrid } = shop;
  await baton.track(...readers.map((email) => plan(email, 'gold')));
  let reports = 0;

  async function sendIdOf(email: string, slug: string): Promise<string> {
    return (await shop.sendsOf(email)).find(({ experience }) => experience.slug === slug).id;
  }

  return {
    ...shop,
    sendIdOf,

    /** Sends a mail to all readers now. */
    async send(slug: string, html?: string) {
      const { vehicle } = mail(slug);
      await shop.launch(slug, { vehicle: { ...vehicle, detail: { ...vehicle.detail, html } } });
      await baton.runJobs();
    },

    /** Each report arrives twice, as it may from a provider. */
    async report(email: string, slug: string, event: string, more: object = {}) {
      const { connection } = await baton.graphql('{ connection(id: "sendgrid") { callbackUrl } }');
      const request = sendgrid.signedEvents([
        {
          event,
          email,
          timestamp: baton.clock.now() / 1_000,
          baton_message_id: await sendIdOf(email, slug),
          sg_event_id: String(++reports),
          ...(event === 'click' && { url: 'https://shop.example/' }),
          ...more,
        },
      ]);
      const { pathname } = new URL(connection.callbackUrl);
      for (let round = 0; round < 2; round++) {
        expect((await baton.fetch(pathname, { method: 'POST', ...request })).status).toBe(200);
      }
    },

    async figures(fields: string, id: string, kind = 'experience') {
      return (await baton.graphql(`{ ${kind}(id: "${id}") { results { ${fields} } } }`))[kind]
        .results;
    },
  };
}

export function order(email: string, transaction: object, more: object = {}) {
  return { event: 'purchase', email, transaction, ...more };
}
