// Texts, with a model of their own. A few numbers go round among the customers, as families' and
// recycled ones do. All is said under the email address, so merges and splits must change nothing.
import { expect, onTestFinished } from 'vitest';
import { HOUR, MINUTE } from '../sends/shop.ts';
import { text } from '../sms/support.ts';
import { browserOf } from '../strangers/support.ts';
import { passOn, startTwilio } from '../support/providers/twilio.ts';
import { type Action, onCustomer } from './action.ts';
import type { Customer } from './model.ts';
import type { World } from './world.ts';

const NUMBERS = ['+14155552671', '+14155552672', '+14155552673', '+14155552674', '+14155552675'];

interface Texting {
  twilio: Awaited<ReturnType<typeof startTwilio>>;
  stopped: Set<string>;
  /** Each customer's number, and those that they have agreed to since their last no. */
  phones: Map<Customer, { number: string; agreed: Set<string> }>;
}

const textingIn = new WeakMap<World, Texting>();

export const connect: Action = async (world) => {
  const twilio = await startTwilio();
  onTestFinished(() => twilio.close());
  await world.baton.createConnection('twilio', twilio.settings);
  await world.baton.graphql(
    'mutation ($input: CreateTransactionalInput!) { createTransactional(input: $input) { id } }',
    { input: { name: 'code', vehicle: text('Code') } },
  );
  textingIn.set(world, { twilio, stopped: new Set(), phones: new Map() });
  return 'Twilio is connected';
};

export const giveNumber = onCustomer(async (world, customer) => {
  const { phones } = textingIn.get(world);
  const [number, sms] = [world.pick(NUMBERS), world.pick([true, true, true, undefined, false])];
  const agreed = (sms !== false && phones.get(customer)?.agreed) || new Set<string>();
  phones.set(customer, { number, agreed: sms ? agreed.add(number) : agreed });

  const cell = world.pick([number, number.slice(2), `(415) ${number.slice(5)}`]);
  const profile = { cell, address: { addressCountry: 'US' }, consent: { sms } };
  await world.baton.track({ event: 'identify', email: customer.email, profile });
  return `has the number ${cell}, and says ${sms} to texts`;
});

export const strangerGivesNumber = onCustomer(async (world, customer, kind) => {
  const profile = { cell: world.pick(NUMBERS), consent: { sms: true } };
  const browser = browserOf(world.baton, `texter-${world.step}`);
  await browser.send({ event: 'identify', [kind]: customer[kind], profile });
  return `a stranger gives them ${profile.cell}, with a yes`;
});

export const reply: Action = async (world) => {
  const { twilio, stopped } = textingIn.get(world);
  const number = world.pick(NUMBERS);
  const keyword = stopped.delete(number) || world.random() < 0.3 ? 'START' : 'STOP';
  if (keyword === 'STOP') stopped.add(number);

  const { connection } = await world.baton.graphql('{ connection(id: "twilio") { callbackUrl } }');
  await passOn(world.baton.url, twilio.reply(connection.callbackUrl, number, keyword));
  return `${number} replies ${keyword}`;
};

/** Goes by Twilio's calls, so that a text which only Twilio kept from a number counts as sent. */
async function expectTexts(world: World, numbers: string[]) {
  await world.runJobs();
  await world.runJobs(MINUTE);
  const called = textingIn.get(world).twilio.calls.splice(0);
  expect(called.map(({ body }) => body.To).sort(), 'Wrong texts').toEqual(numbers.sort());
}

export const textEveryone: Action = async (world) => {
  const { baton, model, step } = world;
  const { phones, stopped } = textingIn.get(world);
  const name = `text_${step}`;
  await baton.graphql(
    `mutation ($input: CreateBroadcastInput!) {
      createBroadcast(input: $input) { id }
      startBroadcast(id: "${name}") { id }
    }`,
    { input: { name, audience: 'all', variants: [text('Sale')] } },
  );

  const hour = new Date(baton.clock.now()).getUTCHours();
  if (hour >= 20 || hour < 8) await expectTexts(world, []);
  if (hour >= 20 || hour < 9) await world.runJobs(((33 - hour) % 24) * HOUR);

  const numbers = model.living.flatMap((customer) => {
    const { number, agreed } = phones.get(customer) ?? {};
    return agreed?.has(number) && !stopped.has(number) ? number : [];
  });
  await expectTexts(world, [...new Set(numbers)]);
  return `${name} goes to everyone`;
};

export const textCode = onCustomer(async (world, customer) => {
  const { phones, stopped } = textingIn.get(world);
  const number = phones.get(customer)?.number;
  const { errors } = await world.baton.request(
    'mutation ($input: SendTransactionalInput!) { sendTransactional(input: $input) { id } }',
    { input: { message: 'code', identity: { key: 'email', value: customer.email } } },
  );
  expect(errors?.[0].message).toBe(number ? undefined : 'The person has no phone number.');
  await expectTexts(world, number && !stopped.has(number) ? [number] : []);
  return 'is texted a code';
});
