import { expect } from 'vitest';
import { shopOf } from '../broadcasts/support.ts';

export const FIGURES = 'sent bounces complaints unsubscribes';

/** A shop whose SendGrid can report on the mail that it took. */
export async function reportingShop(emails: string[]) {
  const shop = await shopOf(emails);
  const { baton, sendgrid } = shop;
  let reports = 0;

  return {
    ...shop,

    /** About each address's latest mail. */
    async report(event: string, addresses: string[]) {
      const { connection } = await baton.graphql('{ connection(id: "sendgrid") { callbackUrl } }');
      const events = [];
      for (const email of addresses) {
        const { id } = (await shop.sendsOf(email)).at(-1);
        const timestamp = baton.clock.now() / 1_000;
        events.push({ event, email, timestamp, baton_message_id: id, sg_event_id: `${++reports}` });
      }
      const { pathname } = new URL(connection.callbackUrl);
      const answer = await baton.fetch(pathname, {
        method: 'POST',
        ...sendgrid.signedEvents(events),
      });
      expect(answer.status).toBe(200);
      await baton.runJobs();
    },

    warmUp: (from: number | null) =>
      baton.graphql(`mutation { warmUpConnection(id: "sendgrid", from: ${from}) { warmUpFrom } }`),
  };
}
