// biome-ignore-all lint/suspicious/noThenProperty: `then` is a list of steps.
import { openShop } from '../sends/shop.ts';
import type { BatonOptions } from '../support/baton.ts';
import { identityOf } from '../support/client.ts';

export const CREATE = `mutation ($input: CreateJourneyInput!) { createJourney(input: $input) { id } }`;
export const UPDATE = `mutation ($input: UpdateJourneyInput!, $version: Int) {
  updateJourney(id: "trip", input: $input, expectedVersion: $version) { version }
}`;
export const COUNTS = 'started open endings { code count } steps { id entered waiting paths }';

const RUNS = `query ($who: IdentityInput!) {
  profile(identity: $who) {
    declinedRuns { code }
    runs {
      nodes {
        version ending trigger { key cause }
        steps { stepId at until leftAt path why send { id status code } }
      }
    }
  }
}`;

export const send = (id: string, subject = id, more: object = {}) => {
  const detail = { subject, text: 'Hello', from: 'shop@example.com' };
  return { id, send: { vehicle: { provider: 'sendgrid', detail }, ...more } };
};
export const owed = (id: string, subject = id) => send(id, subject, { transactional: true });
export const wait = (id: string, ms: number, more: object = {}) => ({
  id,
  wait: { seconds: ms / 1_000, ...more },
});
export const waitFor = (id: string, match: object, ms: number, then = [], otherwise = []) => ({
  id,
  waitFor: { match, seconds: ms / 1_000, then, otherwise },
});
export const on = (event: string, filter?: string) => ({
  event: { event, filter: filter && `FILTER ${filter}` },
});

export const order = (email: string, orderId: string, more: object = {}) => ({
  event: 'purchase',
  email,
  transaction: { orderId },
  ...more,
});
export const addToCart = (who: string | object, cartId: string, name: string) => ({
  event: 'cart-add',
  ...(typeof who === 'string' ? { email: who } : who),
  cart: { cartId },
  item: { sku: name, name, value: 10 },
});

/** A shop with helpers for the journey `trip`. */
export async function journeyShop(options?: BatonOptions) {
  const shop = await openShop(options);
  const { baton } = shop;

  const act = async (verb: string, id = 'trip') => {
    await baton.graphql(`mutation { ${verb}Journey(id: "${id}") { id } }`);
    await baton.runJobs();
  };
  const draft = async (input: object) =>
    (await baton.graphql(CREATE, { input: { name: 'Trip', trigger: on('register'), ...input } }))
      .createJourney.id;
  const read = async (fields: string, id = 'trip') =>
    (await baton.graphql(`{ journey(id: "${id}") { ${fields} } }`)).journey;
  const journeysOf = async (who) => (await baton.graphql(RUNS, { who: identityOf(who) })).profile;

  return {
    ...shop,
    act,
    draft,
    read,

    async journey(input: object) {
      await act('publish', await draft(input));
    },
    async republish(input: object) {
      await baton.graphql(UPDATE, { input });
      await act('publish');
    },

    /** Sends the events as one request, and runs what is due. */
    async happen(...events: object[]) {
      const { rejected } = await baton.track(...events);
      if (rejected.length > 0) throw new Error(rejected[0].reason);
      await baton.runJobs();
    },
    pass: (ms: number) => baton.runJobs(ms),
    passTo: (iso: string) => baton.runJobs(Date.parse(iso) - baton.clock.now()),

    counts: async () => (await read(`counts { ${COUNTS} }`)).counts,
    /** Oldest first. */
    runsOf: async (who) => (await journeysOf(who)).runs.nodes.reverse(),
    endingsOf: async (who) =>
      (await journeysOf(who)).runs.nodes.reverse().map(({ ending }) => ending),
    declinesOf: async (who) => (await journeysOf(who)).declinedRuns.map(({ code }) => code),
  };
}
