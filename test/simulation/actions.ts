// Each action does one thing to the server, and the same to the model. It answers with what it did,
// or with nothing where there was nobody to do it to.

import { erase, split, update } from '../profiles/support.ts';
import { HOUR, MINUTE, PUBLISH } from '../sends/shop.ts';
import { browserOf, tokenFor } from '../strangers/support.ts';
import { type Action, onCustomer } from './action.ts';
import * as journeys from './journey-actions.ts';
import { Customer, KINDS, type Kind, TOPICS } from './model.ts';
import * as texts from './text-actions.ts';
import { contentOf, LURE, NOBODY, type World } from './world.ts';

const PLANS = ['gold', 'gold', 'silver', 'free'];
const PROVIDER_FAULTS = [
  ['RCPT', '550 Daily sending limit exceeded'],
  ['RCPT', '550 Your IP address is blacklisted'],
  ['RCPT', '454 Throttling failure'],
  ['.', '550 5.4.5 Daily user sending quota exceeded'],
  ['.', 'HANG UP'],
];

/** Sends an event in one of the three ways that are believed. */
async function vouch({ baton, random, step }: World, identifiers: object, event: object) {
  const way = random();
  if (way < 0.5) {
    await baton.track({ ...identifiers, ...event });
    return 'trusted';
  }
  if (way < 0.75) {
    const browser = browserOf(baton, `own-${step}`).with(await tokenFor(baton, identifiers));
    await browser.send({ ...identifiers, ...event });
    return 'proven';
  }
  const timestamp = new Date(baton.clock.now()).toISOString();
  await importRow(baton, { ...identifiers, ...event, timestamp });
  return 'imported';
}

async function importRow(baton, row: object) {
  const { startImport } = await baton.graphql(
    'mutation { startImport(input: { name: "crm.csv" }) { id } }',
  );
  await baton.graphql(
    `mutation ($id: ID!, $events: [JSON!]!) {
      importEvents(id: $id, events: $events) { accepted }
      finishImport(id: $id) { id }
    }`,
    { id: startImport.id, events: [row] },
  );
}

const join: Action = async ({ baton, model, random }) => {
  const customer = new Customer(model.customers.length);
  customer.hasDeadMailbox = random() < 0.1;
  model.customers.push(customer);
  const profile = { firstName: customer.firstName };
  await baton.track(
    ...KINDS.map((kind) => ({ event: 'identify', [kind]: customer[kind], profile })),
  );
  return `${customer.mark} joins${customer.hasDeadMailbox ? ', with a dead mailbox' : ''}`;
};

const merge = onCustomer(async (world, customer) => {
  const { userId, email } = customer;
  if (customer.link === 'APART') customer.link = 'MERGED';
  return `both identifiers, ${await vouch(world, { userId, email }, { event: 'login' })}`;
});

const splitUp = onCustomer(async ({ baton }, customer) => {
  if (customer.link !== 'MERGED') return undefined;
  customer.link = 'SPLIT';
  await split(baton, customer.email);
  return 'the email is split off';
});

const changePlan = onCustomer(async (world, customer, kind) => {
  const plan = world.pick(PLANS);
  customer.halves[kind].plan = { name: plan, step: world.step };
  const event = { event: 'identify', profile: { plan } };
  return `plan ${plan}, ${await vouch(world, { [kind]: customer[kind] }, event)}`;
});

async function placeOrder(
  { baton, model, step }: World,
  customer: Customer,
  kind: Kind,
  total: number,
) {
  const orderId = `${customer.mark}-${step}`;
  const order = { customer, kind, orderId };
  customer.halves[kind].orders.set(orderId, total);
  model.orders.push(order);
  model.journeys.orders.owe({ who: customer[kind], key: orderId, at: 0 });
  await baton.track({ event: 'purchase', [kind]: customer[kind], transaction: { orderId, total } });
  return order;
}

const buy = onCustomer(async (world, customer, kind) => {
  const total = 10 + world.below(120);
  await placeOrder(world, customer, kind, total);
  return `buys for ${total}`;
});

/** The mail server is down, so the run's first mail is still queued when the run ends. */
const buyAndRegret = onCustomer(async (world, customer) => {
  const order = await placeOrder(world, customer, 'email', 10);
  world.answers.RCPT = '454 Throttling failure';
  await world.runJobs();
  world.mendProvider();
  await journeys.followUp(world, order, 'refund');
  return 'buys by email, and is refunded before any mail can leave';
});

const answerConsent = onCustomer(async (world, customer) => {
  const email = world.random() < 0.5;
  customer.hasOptedOut = !email;
  const event = { event: 'identify', profile: { consent: { email } } };
  return `consent ${email}, ${await vouch(world, { email: customer.email }, event)}`;
});

const answerTopic = onCustomer(async (world, customer) => {
  const [topic, answer] = [world.pick(TOPICS), world.random() < 0.5];
  customer.topics[topic] = answer;
  const event = { event: 'identify', profile: { consent: { [topic]: answer } } };
  return `${topic} ${answer}, ${await vouch(world, { email: customer.email }, event)}`;
});

/** Half of the mails have a topic. It takes no draw, so a theme without topics keeps its stories. */
const nextTopic = ({ model }: World) => TOPICS[model.mails.length % 4];

/** An edit goes with the highest-ranked identifier, and is not logged if it changes nothing. */
const editByHand = onCustomer(async (world, customer, kind) => {
  const plan = world.pick(PLANS.filter((each) => each !== customer.profileBy(kind).plan));
  customer.halves[customer.link === 'MERGED' ? 'userId' : kind].plan = {
    name: plan,
    step: world.step,
  };
  const unsubscribes = kind === 'email' && world.random() < 0.3;
  customer.hasOptedOut ||= unsubscribes;

  const consent = unsubscribes ? { email: false } : {};
  await update(world.baton, customer[kind], { profile: { plan, consent } });
  return `plan ${plan}${unsubscribes ? ' and an opt-out' : ''}, by hand`;
});

/** A list from another tool says yes of everyone, the erased too, and gives no date. */
const importOldList: Action = async (world) => {
  const customer = world.pick(world.model.customers);
  if (!customer) return undefined;
  const profile = { consent: { email: true, news: true } };
  await importRow(world.baton, { event: 'identify', email: customer.email, profile });
  return `${customer.mark} is on an old list`;
};

/** What a stranger may try, given how to name the victim and an order of theirs. */
const MISCHIEF = {
  'looks around': (named) => ({ event: 'view', ...named, site: { title: LURE } }),
  'sets traits': (named) => ({
    event: 'identify',
    ...named,
    profile: { firstName: LURE, plan: 'gold' },
  }),
  'clears traits': (named) => ({
    event: 'identify',
    ...named,
    profile: { firstName: null, plan: null },
  }),
  'says yes to mail': (named) => ({
    event: 'identify',
    ...named,
    profile: { firstName: LURE, consent: { email: true, news: true, offers: true } },
  }),
  'fills a cart': (named) => ({
    event: 'cart-add',
    ...named,
    item: { sku: LURE, name: LURE, value: 5 },
    cart: { url: `https://${LURE}.example/` },
  }),
  'adds an identifier': (named, own) => ({ event: 'identify', ...own, ...named }),
  'rewrites an order': (named, _, orderId) =>
    orderId && { event: 'purchase', ...named, transaction: { orderId, total: 1 } },
  'cancels an order': (named, _, orderId) =>
    orderId && { event: 'purchase', ...named, transaction: { orderId, cancelled: true } },
};

const makeMischief = onCustomer(async (world, customer, kind) => {
  const [name, eventOf] = world.pick(Object.entries(MISCHIEF));
  const orderId = world.pick([...customer.halves[kind].orders.keys()]);
  if (!eventOf({}, {}, orderId)) return undefined;

  const { serial, real, control } = world.twinsAgainst(customer);
  const thief = { userId: `thief-${serial}`, email: `thief-${serial}@${LURE}.example` };
  await real.send(eventOf({ [kind]: customer[kind] }, thief, orderId));

  const nobody = { userId: `nobody-${serial}`, email: `nobody-${serial}@${NOBODY}` };
  const other = { userId: `other-${serial}`, email: `other-${serial}@${NOBODY}` };
  const sameOrder = orderId?.replace(customer.mark, 'nobody');
  await control.send(eventOf({ [kind]: nobody[kind] }, other, sameOrder));
  return `stranger ${serial} ${name}`;
});

const signInAsStranger = onCustomer(async (world, customer, kind) => {
  const { serial, real, control } = world.twinsAgainst(customer);
  for (const [name, browser] of Object.entries({ real, control })) {
    const own = { userId: `${name}-${serial}`, email: `${name}-${serial}@${NOBODY}` };
    const token = await tokenFor(world.baton, { [kind]: own[kind] });
    await browser.with(token).send({ event: 'login' });
  }
  return `stranger ${serial} signs in to an account of their own`;
});

const optOutAsStranger = onCustomer(async ({ baton }, customer) => {
  customer.hasOptedOut = true;
  const profile = { consent: { email: false } };
  await browserOf(baton).send({ event: 'identify', email: customer.email, profile });
  return 'a stranger opts them out';
});

async function eraseBothHalves({ baton }: World, customer: Customer) {
  for (const kind of KINDS) {
    if (await baton.profile(customer[kind])) await erase(baton, customer[kind]);
  }
}

const eraseWhileDeciding = onCustomer(async (world, customer, kind) => {
  const deciding = async () => {
    while (!customer.isErased) await world.baton.decide(customer[kind]);
  };
  const erasing = eraseBothHalves(world, customer).finally(() => {
    customer.isErased = true;
  });
  await Promise.all([deciding(), deciding(), erasing]);
  return 'erased while decisions are made';
});

const eraseThroughCrash = onCustomer(async (world, customer) => {
  await world.crashDuring(() => eraseBothHalves(world, customer));
  // Whoever asked got no answer, and asks again if they still find the person.
  await eraseBothHalves(world, customer);
  customer.isErased = true;
  await world.runJobs();
  return 'erased through a crash';
});

const launchMail: Action = async (world) => {
  const { slug, audience } = await world.launch(
    world.pick(['members', 'buyers', 'all']),
    nextTopic(world),
  );
  return `${slug} is published to ${audience}`;
};

const editMail: Action = async (world) => {
  const { baton, model } = world;
  const mail = world.pick(model.mails.filter(({ recipients }) => !recipients));
  if (!mail) return undefined;
  const id = mail.slug;

  if (!mail.isPublished) {
    mail.isPublished = true;
    await baton.graphql(PUBLISH, { id });
    return `${id} is published again`;
  }
  if (world.random() < 0.5) {
    mail.isPublished = false;
    await baton.graphql('mutation ($id: ID!) { unpublishExperience(id: $id) { id } }', { id });
    return `${id} is unpublished`;
  }
  mail.edition++;
  await baton.graphql(
    `mutation ($id: ID!, $input: UpdateExperienceInput!) {
      updateExperience(id: $id, input: $input) { id }
    }`,
    { id, input: { vehicle: contentOf(mail) } },
  );
  return `${id} is reworded`;
};

/** It begins at once, but the mail server is down, so that other steps come before it leaves. */
const broadcast: Action = async (world) => {
  const { baton, model } = world;
  const audience = world.pick(['members', 'buyers', 'all'] as const);
  const recipients = model.living.filter((customer) => model.isIn(audience, customer));
  const slug = `broadcast_${model.mails.length}`;
  const topic = nextTopic(world);
  const mail = { slug, audience, topic, edition: 1, isPublished: true, recipients };
  model.mails.push(mail);

  await baton.graphql(
    `mutation ($input: CreateBroadcastInput!) {
      createBroadcast(input: $input) { id }
      startBroadcast(id: "${slug}") { id }
    }`,
    { input: { name: slug, audience, topic, variants: [contentOf(mail), contentOf(mail)] } },
  );
  world.answers.RCPT = '454 Throttling failure';
  await world.runJobs();
  world.mendProvider();
  return `${slug} begins for ${audience}`;
};

/** The shop's server asks twice, as after an answer that was lost. */
const askForReceipt = onCustomer(async ({ baton, model }, customer) => {
  const slug = `receipt_${model.mails.length}`;
  const mail = { slug, audience: 'all', edition: 1, isPublished: true } as const;
  model.mails.push({ ...mail, recipients: [customer], isTransactional: true });

  const identity = { key: 'email', value: customer.email };
  const input = { message: 'receipt', identity, data: { slug }, idempotencyKey: slug };
  const call =
    'mutation ($input: SendTransactionalInput!) { sendTransactional(input: $input) { id } }';
  await Promise.all([baton.graphql(call, { input }), baton.graphql(call, { input })]);
  return `${slug} is asked for`;
});

const editAudience: Action = async (world) => {
  const plans = world.pick([['gold'], ['silver'], ['gold', 'silver']]);
  world.model.memberPlans = plans;
  await world.baton.graphql(
    `mutation ($input: UpdateAudienceInput!) {
      updateAudience(id: "members", input: $input) { id }
    }`,
    { input: { rules: { filter: `FILTER plan IN ("${plans.join('", "')}")` } } },
  );
  return `members are ${plans.join(' and ')}`;
};

const runJobs: Action = async (world) => {
  const waitMs = world.pick([0, 10 * MINUTE, 5 * HOUR]);
  await world.runJobs(waitMs);
  return `jobs run after ${waitMs} ms`;
};

const runJobsWithFault: Action = async (world) => {
  const [command, answer] = world.pick(PROVIDER_FAULTS);
  world.answers[command] = answer;
  await world.runJobs(10 * MINUTE);
  world.mendProvider();
  return `jobs run while ${command} is answered with "${answer}"`;
};

const runJobsThroughCrash: Action = async (world) => {
  await world.crashDuring(() => world.runJobs(10 * MINUTE));
  return 'jobs run into a crash';
};

const rebuild: Action = async (world) => {
  await world.keepingCounts(() => world.baton.rebuild());
  return 'the read models are rebuilt';
};

/** Each action's weight in a story of the whole shop, and in one of its journeys. */
const WEIGHTS: [Action, number, number][] = [
  [join, 5, 4],
  [merge, 6, 7],
  [splitUp, 3, 3],
  [changePlan, 8, 6],
  [buy, 6, 7],
  [buyAndRegret, 0, 3],
  [answerConsent, 3, 1],
  [answerTopic, 6, 0],
  [editByHand, 3, 0],
  [importOldList, 2, 0],
  [makeMischief, 16, 0],
  [signInAsStranger, 3, 0],
  [optOutAsStranger, 1, 0],
  [eraseWhileDeciding, 1, 0],
  [eraseThroughCrash, 1, 1],
  [launchMail, 3, 0],
  [editMail, 3, 0],
  [broadcast, 2, 0],
  [askForReceipt, 3, 0],
  [editAudience, 1, 1],
  [runJobs, 6, 5],
  [runJobsWithFault, 4, 5],
  [runJobsThroughCrash, 2, 4],
  [rebuild, 1, 1],
  [journeys.browse, 3, 10],
  [journeys.leave, 1, 2],
  [journeys.followUpOrder, 2, 6],
  [journeys.setRenewal, 1, 4],
  [journeys.manageJourney, 2, 6],
  [journeys.passHours, 1, 5],
  [journeys.restoreBackup, 0, 1],
];

const TEXT_WEIGHTS: [Action, number][] = [
  [texts.giveNumber, 22],
  [texts.strangerGivesNumber, 5],
  [texts.reply, 10],
  [texts.textEveryone, 12],
  [texts.textCode, 6],
  [journeys.passHours, 3],
  [journeys.restoreBackup, 1],
];

/** A story's `opening` comes first, so that no step is spent on an empty shop. */
export const THEMES = {
  shop: {
    opening: [join, join, join, join, launchMail, launchMail],
    actions: WEIGHTS.flatMap(([action, weight]) => Array<Action>(weight).fill(action)),
  },
  texts: {
    opening: [texts.connect, join, join, join, join, launchMail, texts.giveNumber],
    actions: [...WEIGHTS, ...TEXT_WEIGHTS].flatMap(([action, weight]) =>
      Array<Action>(weight).fill(action),
    ),
  },
  journeys: {
    opening: [
      join,
      join,
      join,
      journeys.setRenewal,
      journeys.browse,
      journeys.browse,
      buy,
      runJobs,
    ],
    actions: WEIGHTS.flatMap(([action, _, weight]) => Array<Action>(weight).fill(action)),
  },
};
