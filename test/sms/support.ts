import { onTestFinished } from 'vitest';
import { journeyShop } from '../journeys/support.ts';
import { SECRET } from '../strangers/support.ts';
import type { BatonOptions } from '../support/baton.ts';
import { identityOf } from '../support/client.ts';
import { passOn, startTwilio } from '../support/providers/twilio.ts';

export const PUBLIC_URL = 'https://baton.shop.example';
export const [ONE, TWO, THREE] = ['+14155552671', '+447400123456', '+4740612345'];

export const text = (body: string, more: object = {}) => ({
  provider: 'twilio',
  detail: { body, ...more },
});

export const says = (email: string, profile: object) => ({ event: 'identify', email, profile });

/** Someone in the audience `gold`, who has agreed to texts at this number. */
export const subscriber = (email: string, cell: string, more: object = {}) =>
  says(email, { plan: 'gold', cell, consent: { sms: true }, ...more });

/** A shop with a mock of Twilio, and the transactional text `code`. */
export async function textingShop({ env, ...options }: BatonOptions = {}) {
  const shop = await journeyShop({
    ...options,
    env: { BATON_PUBLIC_URL: PUBLIC_URL, BATON_IDENTITY_SECRET: SECRET, ...env },
  });
  const { baton } = shop;
  const twilio = await startTwilio();
  onTestFinished(() => twilio.close());
  const connection = await baton.createConnection('twilio', twilio.settings);
  const { connection: made } = await baton.graphql(
    `{ connection(id: "${connection}") { callbackUrl } }`,
  );
  await baton.graphql(
    'mutation ($input: CreateTransactionalInput!) { createTransactional(input: $input) { id } }',
    { input: { name: 'Code', vehicle: text('Your code is {{ data.code }}') } },
  );
  const post = (request) => passOn(baton.url, request);
  let broadcasts = 0;

  return {
    ...shop,
    twilio,
    connection,
    post,
    callbackUrl: made.callbackUrl,
    reply: (from: string, body: string, more?: Record<string, string>) =>
      post(twilio.reply(made.callbackUrl, from, body, more)),

    /** Sends a broadcast to `gold`. Answers with the numbers that got a text meanwhile. */
    async broadcast(vehicle: object = text('Sale')) {
      const before = twilio.texts.length;
      const input = { name: `news${++broadcasts}`, audience: 'gold', variants: [vehicle] };
      await baton.graphql(
        `mutation ($input: CreateBroadcastInput!) {
          createBroadcast(input: $input) { id }
          startBroadcast(id: "${input.name}") { id }
        }`,
        { input },
      );
      await baton.runJobs(1_000);
      return twilio.texts
        .slice(before)
        .map(({ To }) => To)
        .sort();
    },

    async sendCode(who: string) {
      await baton.graphql(
        'mutation ($input: SendTransactionalInput!) { sendTransactional(input: $input) { id } }',
        { input: { message: 'code', identity: identityOf(who), data: { code: 7 } } },
      );
      await baton.runJobs();
    },

    lastSendOf: async (who: string) => (await shop.sendsOf(who)).at(-1),

    async phoneOf(who: string) {
      const { profile } = await baton.graphql(
        `query ($who: IdentityInput!) { profile(identity: $who) {
          phone { number problem stoppedAt agreedForAnother } consent { channel allowed }
        } }`,
        { who: identityOf(who) },
      );
      const { allowed } = profile.consent.find(({ channel }) => channel === 'sms');
      return { ...profile.phone, allowed };
    },
  };
}
