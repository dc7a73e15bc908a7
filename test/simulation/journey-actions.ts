// The actions that are about journeys alone. Purchases and plans, which also start runs, are not here.
import { DAY, HOUR } from '../sends/shop.ts';
import { type Action, onCustomer } from './action.ts';
import { JOURNEY_SLUGS, RENEWAL_TIME, TOPICS } from './journey-model.ts';
import { KINDS, type Order } from './model.ts';
import type { World } from './world.ts';

/** Under both identifiers at times, so that a merge finds two runs for one key. */
export const browse = onCustomer(async (world, customer, kind) => {
  const topic = world.pick(TOPICS);
  const kinds = world.random() < 0.6 ? KINDS : [kind];
  await world.baton.track(
    ...kinds.map((each) => ({ event: 'custom', name: 'browse', [each]: customer[each], topic })),
  );
  // Of a merged person's two events only the first starts a run, and a split may take that one away.
  if (customer.link !== 'MERGED') {
    world.model.journeys.topics.owe({ who: customer[kind], key: topic, at: 0 });
  }
  return `browses ${topic} as ${kinds.join(' and ')}`;
});

export const leave = onCustomer(async (world, customer, kind) => {
  const topic = world.pick(TOPICS);
  await world.baton.track({ event: 'custom', name: 'leave', [kind]: customer[kind], topic });
  return `leaves ${topic}`;
});

export async function followUp({ baton, model }: World, order: Order, name: 'refund' | 'rate') {
  const { customer, kind, orderId } = order;
  const event = name === 'refund' ? name : 'custom';
  await baton.track({ event, name, [kind]: customer[kind], transaction: { orderId } });
  if (name === 'refund') model.journeys.orders.closedKeys.add(orderId);
  return `${name} of ${orderId}`;
}

/** Of one of the latest orders, whose runs are likely to be open. */
export const followUpOrder: Action = async (world) => {
  const orders = world.model.orders.filter(({ customer }) => !customer.isErased);
  const order = world.pick(orders.slice(-2));
  return order && followUp(world, order, world.pick(['refund', 'rate', 'rate']));
};

export const setRenewal = onCustomer(async (world, customer) => {
  const { baton, model } = world;
  const { renewal } = model.journeys;
  const day = new Date(baton.clock.now() + DAY * (1 + world.below(2))).toISOString().slice(0, 10);
  await baton.track({ event: 'identify', email: customer.email, profile: { renewsOn: day } });

  renewal.owed = renewal.owed.filter(({ who }) => who !== customer.email);
  renewal.owe({ who: customer.email, key: day, at: Date.parse(`${day}T${RENEWAL_TIME}Z`) });
  return `renews on ${day}`;
});

export const manageJourney: Action = async (world) => {
  const journeys = JOURNEY_SLUGS.map((slug) => world.model.journeys[slug]);
  const journey = journeys.find(({ status }) => status !== 'LIVE') ?? world.pick(journeys);
  const verb = world.pick(
    {
      LIVE: ['publish', 'publish', 'pause', 'pause', 'stop'],
      PAUSED: ['resume', 'resume', 'publish'],
      STOPPED: ['publish'],
    }[journey.status],
  );

  if (verb === 'publish') await world.publish(journey);
  else await world.baton.graphql(`mutation { ${verb}Journey(id: "${journey.slug}") { id } }`);
  if (verb === 'resume') journey.status = 'LIVE';
  if (verb === 'pause' || verb === 'stop') journey.halt(verb === 'pause' ? 'PAUSED' : 'STOPPED');
  return `${verb} ${journey.slug}`;
};

export const passHours: Action = async (world) => {
  const hours = world.pick([1, 5, 20]);
  await world.runJobs(hours * HOUR);
  return `${hours} hours pass`;
};

export const restoreBackup: Action = async (world) => {
  await world.keepingCounts(() => world.restore());
  return 'the log is backed up and restored';
};
