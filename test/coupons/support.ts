import { mail, plan } from '../sends/shop.ts';
import type { Client } from '../support/client.ts';

export const TAG = "{% coupon 'ten' %}";

export const codesUpTo = (count: number, prefix = 'TEN') =>
  Array.from({ length: count }, (_, n) => `${prefix}-${n + 1}`);

export const goldPeople = (count: number) =>
  Array.from({ length: count }, (_, n) => plan(`p${n}@example.com`, 'gold'));

/** What `launch` takes for a mail whose subject is its code. */
export function withCode(detail: object = {}) {
  const { vehicle } = mail('any');
  return { vehicle: { ...vehicle, detail: { ...vehicle.detail, subject: TAG, ...detail } } };
}

export async function createPool(client: Client, codes: string[], slug = 'ten', more = {}) {
  const { createCouponPool } = await client.graphql(
    `mutation ($input: CreateCouponPoolInput!) {
      createCouponPool(input: $input) { id slug remaining lastUpload { added duplicates } }
    }`,
    { input: { name: slug, slug, codes, ...more } },
  );
  return createCouponPool;
}

export async function addCodes(client: Client, codes: string[], id = 'ten') {
  const { addCouponCodes } = await client.graphql(
    'mutation ($id: ID!, $codes: [String!]!) { addCouponCodes(id: $id, codes: $codes) { added duplicates } }',
    { id, codes },
  );
  return addCouponCodes;
}

export async function stockOf(client: Client, id = 'ten') {
  const query = 'query ($id: ID!) { couponPool(id: $id) { status remaining given waiting } }';
  return (await client.graphql(query, { id })).couponPool;
}
