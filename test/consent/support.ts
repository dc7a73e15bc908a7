import { openShop } from '../sends/shop.ts';

export const createTopic = (baton, input: object) =>
  baton.graphql('mutation ($input: CreateTopicInput!) { createTopic(input: $input) { id slug } }', {
    input,
  });

/** A member of `gold` who has said this. */
export function says(email: string, consent: object, more: object = {}) {
  return { event: 'identify', email, profile: { plan: 'gold', consent }, ...more };
}

/** A shop with the topics `news`, and `offers`, which is opt-in. */
export async function openTopicShop(options = {}) {
  const shop = await openShop(options);
  await createTopic(shop.baton, { name: 'News', description: 'Once a month.' });
  await createTopic(shop.baton, { name: 'Offers', optIn: true });

  return {
    ...shop,
    /** The fields under `consent`, without that prefix. */
    async consentOf(who) {
      const fields = Object.entries((await shop.baton.profile(who)).fields);
      return Object.fromEntries(
        fields.flatMap(([name, value]) =>
          name.startsWith('consent.') ? [[name.slice('consent.'.length), value]] : [],
        ),
      );
    },
  };
}
