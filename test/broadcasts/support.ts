import { openShop, plan } from '../sends/shop.ts';
import type { BatonOptions } from '../support/baton.ts';

export const CREATE = `mutation ($input: CreateBroadcastInput!) {
  createBroadcast(input: $input) { id slug experiences { id slug name } }
}`;
export const UPDATE = `mutation ($input: UpdateBroadcastInput!, $version: Int) {
  updateBroadcast(id: "news", input: $input, expectedVersion: $version) { version }
}`;

const STANDING = `query ($id: ID!) {
  broadcast(id: $id) {
    status nextAt trouble { status reason }
    occurrences {
      scheduledAt reason inAudience noAddress leftOut testEndsAt winner { slug }
      scores { sent successes }
      progress { inLine held awaitingWinner sent failed skipped }
    }
  }
}`;

export const variant = (subject: string) => ({
  provider: 'sendgrid',
  detail: { subject, html: '<p>Hello</p>', from: 'shop@example.com' },
});

export const addresses = (count: number) =>
  Array.from({ length: count }, (_, n) => `p${String(n).padStart(3, '0')}@example.com`);

/** A shop with these people in the audience `gold`. */
export async function shopOf(emails: string[], options?: BatonOptions) {
  const shop = await openShop(options);
  const { baton, sendgrid } = shop;
  if (emails.length > 0) await baton.track(...emails.map((email) => plan(email, 'gold')));

  const act = async (verb: string, id = 'news') =>
    (await baton.graphql(`mutation { it: ${verb}Broadcast(id: "${id}") { id slug status } }`)).it;
  const draft = async (more: object = {}) => {
    const input = { name: 'News', audience: 'gold', variants: [variant('A')], ...more };
    return (await baton.graphql(CREATE, { input })).createBroadcast;
  };

  return {
    ...shop,
    act,
    draft,

    /** Makes the broadcast `news`, starts it, and runs what is due. */
    async broadcast(more: object = {}) {
      const made = await draft(more);
      await act('start', made.id);
      await baton.runJobs();
      return made;
    },

    standing: async (id = 'news') => (await baton.graphql(STANDING, { id })).broadcast,

    /** Who has had a mail with this subject. */
    whoGot: (subject: string) =>
      sendgrid.mails
        .filter((each) => each.subject === subject)
        .map(({ personalizations }) => personalizations[0].to[0].email)
        .sort(),

    /** Records an outcome of the person's latest message. */
    async respond(email: string, outcome: string) {
      const { id } = (await shop.sendsOf(email)).at(-1);
      await baton.graphql(`mutation { recordOutcome(decisionId: "${id}", outcome: ${outcome}) }`);
    },
  };
}
