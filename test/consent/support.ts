import { mail, openShop } from '../sends/shop.ts';

export const createTopic = (baton, input: object) =>
  baton.graphql('mutation ($input: CreateTopicInput!) { createTopic(input: $input) { id slug } }', {
    input,
  });

/** A member of `gold` who has said this. */
export function says(email: string, consent: object, more: object = {}) {
  return { event: 'identify', email, profile: { plan: 'gold', consent }, ...more };
}

/** Presses a button of a page, and answers with the next. */
export async function submit(url: string, form = ''): Promise<string> {
  return (await fetch(url, { method: 'POST', body: new URLSearchParams(form) })).text();
}

/** A shop with the topics `news`, and `offers`, which is opt-in. */
export async function openTopicShop(options = {}) {
  const shop = await openShop(options);
  await shop.baton.createExperience(mail('earlier'));
  await createTopic(shop.baton, { name: 'News', description: 'Once a month.' });
  await createTopic(shop.baton, { name: 'Offers', optIn: true });

  return {
    ...shop,
    /** In the latest mail that has one. */
    linkTo(email: string, kind: string): string {
      const mails = shop.sendgrid.mails.map((each) => JSON.stringify(each));
      const own = mails.filter((each) => each.includes(email)).join();
      return own.match(new RegExp(`http://[\\w.:]+/links/${kind}/[\\w-]+`, 'g')).at(-1);
    },
    async grantsOf(email: string) {
      const { profile } = await shop.baton.graphql(`{
        profile(identity: { key: "email", value: "${email}" }) { grants { key at method form wording askedAt } }
      }`);
      return profile.grants;
    },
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
