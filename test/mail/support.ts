import { openShop } from '../sends/shop.ts';
import type { BatonOptions } from '../support/baton.ts';

export const BRAND = {
  name: 'Fjell & Co',
  url: 'https://shop.example/',
  postalAddress: 'Storgata 1\n0155 Oslo',
};

export const CHECKS = 'code severity message blockId count';

export const text = (html: string, more: object = {}) => ({ type: 'text', html, ...more });

export const vehicleOf = (detail: object, provider = 'sendgrid') => ({
  provider,
  detail: { subject: 'Hello', from: 'news@shop.example', ...detail },
});

export const person = (email: string, profile: object = {}) => ({
  event: 'identify',
  email,
  profile: { plan: 'gold', ...profile },
});

/** A shop with a brand. */
export async function mailShop(options?: BatonOptions) {
  const shop = await openShop(options);
  const { baton, sendgrid } = shop;
  await shop.settings({ brand: BRAND, currency: 'EUR' });

  const PREVIEW = `query ($input: PreviewMailInput!) {
    previewMail(input: $input) { subject preheader html text }
  }`;
  const CREATE_PART = `mutation ($input: CreateMailPartInput!) {
    createMailPart(input: $input) { id }
  }`;

  return {
    ...shop,
    CREATE_PART,

    async preview(detail: object, email?: string, more: object = {}) {
      const identity = email && { key: 'email', value: email };
      const input = { vehicle: vehicleOf(detail), identity, ...more };
      return (await baton.graphql(PREVIEW, { input })).previewMail;
    },

    refusedPreview: (detail: object) =>
      baton.refusal(PREVIEW, { input: { vehicle: vehicleOf(detail) } }),

    async checks(detail: object, more: object = {}) {
      const query = `query ($input: MailChecksInput!) { mailChecks(input: $input) { ${CHECKS} } }`;
      const input = { vehicle: vehicleOf(detail), ...more };
      return (await baton.graphql(query, { input })).mailChecks;
    },

    async part(kind: string, name: string, blocks: object[]): Promise<string> {
      const input = { kind, name, blocks };
      return (await baton.graphql(CREATE_PART, { input })).createMailPart.id;
    },

    upsertProducts: (products: object[]) =>
      baton.graphql('mutation ($p: [JSON!]!) { upsertProducts(products: $p) { accepted } }', {
        p: products,
      }),

    /** The latest that SendGrid got for an address. */
    mailTo(email: string) {
      const mail = sendgrid.mails.findLast(
        (each) => each.personalizations[0].to[0].email === email,
      );
      const part = (type: string) => mail.content.find((each) => each.type === type)?.value;
      return { html: part('text/html'), text: part('text/plain') };
    },
  };
}
