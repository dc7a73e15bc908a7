// What must hold of journeys' runs, by the log and by what the mail server got.
import { expect } from 'vitest';
import { deliveryStream } from '../../src/domain/log/streams.ts';
import { stableId } from '../../src/providers/digest.ts';
import { allEvents } from '../history/support.ts';
import type { Customer } from './model.ts';
import { countsOn, type World } from './world.ts';

const SEND_ENDS = ['SendAccepted', 'SendRefused', 'SendSkipped', 'SendUnconfirmed'];

/** Answers whether the mail is a journey's. */
export function checkJourneyMail({ model }: World, customer: Customer, text: string): boolean {
  const subject = /^Subject: journey (\w+) (\w+) (\d+) \[(.*)\]$/m.exec(text);
  if (!subject) return false;
  const [, slug, step, edition, orderId] = subject;
  const journey = model.journeys[slug];
  const messageId = /^Message-ID: <(\w+)/im.exec(text)[1];
  const about = `${slug} ${step} ${orderId} to ${customer.email}`;

  expect(customer.isReachable, `Wrong mail: ${about}, who must not be mailed`).toBe(true);
  expect(Number(edition), `Wrong mail: the edition of ${about}`).toBe(journey.editions.get(step));
  expect(journey.status, `Late mail: ${about}`).toBe('LIVE');
  expect(journey.closedKeys.has(orderId), `Late mail: ${about}, after its refund`).toBe(false);

  const isRepeat =
    model.journeyMails.has(messageId) || (orderId !== '' && customer.mailsReceived.has(about));
  expect(isRepeat, `Repeated: ${about}`).toBe(false);
  customer.mailsReceived.add(about);
  model.journeyMails.add(messageId);
  return true;
}

/** A store may keep an erased person's events until it is scavenged. */
async function readLog({ baton }: World) {
  const events = await allEvents(baton.app.store);
  const erasures = events.filter(({ type }) => type === 'ProfileErased');
  const erased = new Set(erasures.flatMap(({ data }) => data.profileIds.map(deliveryStream)));
  const kept = events.filter(({ stream }) => !erased.has(stream));

  const byId = (key: string, among = kept) => {
    const groups = new Map<string, typeof events>();
    for (const event of among.filter(({ data }) => data[key])) {
      groups.set(event.data[key], [...(groups.get(event.data[key]) ?? []), event]);
    }
    return groups;
  };
  const isOfSend = ({ type }) => type.startsWith('Send');
  return {
    runs: [
      ...byId(
        'runId',
        kept.filter(({ type }) => /^(Run|Step)/.test(type)),
      ).values(),
    ],
    sends: byId('sendId', kept.filter(isOfSend)),
    updates: byId('messageId'),
  };
}

type Log = Awaited<ReturnType<typeof readLog>>;

function checkRun(world: World, log: Log, facts, isSettled: boolean) {
  const [{ data: start }] = facts;
  const journey = world.model.journeyWithId(start.journeyId);
  const name = `the run of ${journey.slug} for "${start.trigger.key}"`;
  const told = facts.map(({ type, data }) => `${type} ${data.stepId ?? ''}`.trim());
  expect(told, `Repeated: a fact of ${name}`).toEqual([...new Set(told)]);

  const end = facts.find(({ type }) => type === 'RunEnded');
  const leavings = new Map<string, any>(
    facts.filter(({ type }) => type === 'StepLeft').map((fact) => [fact.data.stepId, fact]),
  );
  const paths = new Map([...leavings].map(([id, { data }]) => [id, data.path]));
  const route = journey.route(start.version, paths);
  const whole = route.flatMap(({ id }) => [`StepEntered ${id}`, `StepLeft ${id}`]);
  const taken = told.length - (end ? 2 : 1);
  const steps = end?.data.code === 'FINISHED' ? whole : whole.slice(0, taken);
  const ending = end ? ['RunEnded'] : [];
  expect(told, `Lost: a step of ${name}`).toEqual(['RunStarted', ...steps, ...ending]);

  const now = world.baton.clock.now();
  const isDue = isSettled && !end && journey.status !== 'PAUSED';
  if (isDue) expect(told.at(-1), `Stuck: ${name}`).toMatch(/^StepEntered/);
  if (isDue) expect(journey.status, `Stuck: ${name} is open`).toBe('LIVE');

  for (const { data: visit } of facts.filter(({ type }) => type === 'StepEntered')) {
    const step = route.find(({ id }) => id === visit.stepId);
    const left = leavings.get(step.id);
    const at = `${step.id} in ${name}`;

    if (step.wait && left) expect(left.metadata.at >= visit.until, `Early: ${at}`).toBe(true);
    if (step.update && left) {
      const updates = log.updates.get(`${start.runId}:${step.id}`) ?? [];
      expect(updates.length, `Lost or repeated: the update ${at}`).toBe(1);
    }
    const hasMessageEnded = step.send && checkSend(world, log.sends.get(visit.sendId), end, at);
    if (step.send && left) expect(hasMessageEnded, `Early: ${at}`).toBe(true);

    const mayStay = step.send ? !hasMessageEnded : visit.until > now;
    if (isDue && !left) expect(mayStay, `Stuck: ${at}`).toBe(true);
  }
  return { journey, isOpen: !end, entered: route.slice(0, Math.ceil(taken / 2)) };
}

/** Answers whether the send has ended. */
function checkSend({ model }: World, facts = [], end, at: string): boolean {
  const ofType = (wanted: string) => facts.filter(({ type }) => type === wanted);
  expect(ofType('SendQueued').length, `Lost or repeated: the message ${at}`).toBe(1);

  const claim = ofType('SendClaimed').at(-1);
  const hasArrived = model.journeyMails.has(stableId(facts[0].data.sendId));
  const isCustomer = model.customers.some(({ email }) => email === claim?.data.address);
  if (isCustomer && ofType('SendAccepted').length > 0) {
    expect(hasArrived, `Lost: the mail ${at}`).toBe(true);
  }
  // A refusal that turns out to be the account's is tried again, though the run has gone on.
  const wasCutShort = end && !['FINISHED', 'EXIT_STEP'].includes(end.data.code);
  if (hasArrived && wasCutShort) {
    expect(claim.position < end.position, `Late mail: ${at}, after its run ended`).toBe(true);
  }
  return facts.some(({ type }) => SEND_ENDS.includes(type));
}

async function checkCounts(world: World, runs: ReturnType<typeof checkRun>[]) {
  for (const node of world.nodes) {
    for (const { slug, counts } of await countsOn(node)) {
      const own = runs.filter(({ journey }) => journey.slug === slug);
      const enteredAt = (id) => own.filter(({ entered }) => entered.some((step) => step.id === id));
      expect(counts, `Wrong counts: ${slug}`).toMatchObject({
        started: own.length,
        open: own.filter(({ isOpen }) => isOpen).length,
        steps: counts.steps.map(({ id }) => ({ entered: enteredAt(id).length })),
      });
    }
  }
}

async function checkPeople({ baton, model }: World) {
  const { profiles } = await baton.graphql(`{ profiles(first: 200) { nodes {
    identifiers { value } runs(first: 50) { nodes { ending journey { slug } trigger { key } } }
  } } }`);
  const nameOf = ({ journey, trigger }) => `${journey.slug} ${trigger.key}`;

  for (const { runs } of profiles.nodes) {
    const open = runs.nodes.filter(({ ending }) => !ending).map(nameOf);
    expect(open, 'Two open runs for one key').toEqual([...new Set(open)]);
  }

  for (const journey of Object.values(model.journeys)) {
    const due = journey.owed.filter(({ at }) => at <= baton.clock.now());
    journey.owed = journey.owed.filter((each) => !due.includes(each));
    for (const { who, key } of due) {
      // Those who are missing were erased, as the check of profiles makes sure.
      const person = profiles.nodes.find(({ identifiers }) =>
        identifiers.some(({ value }) => value === who),
      );
      const runs = person?.runs.nodes.map(nameOf);
      if (runs) expect(runs, `Lost: a run of ${who}`).toContain(`${journey.slug} ${key}`);
    }
  }
}

/** Things have settled if every node has just done all that was due, and none has crashed. */
export async function checkRuns(world: World, isSettled: boolean) {
  const log = await readLog(world);
  await checkCounts(
    world,
    log.runs.map((facts) => checkRun(world, log, facts, isSettled)),
  );
  if (isSettled) await checkPeople(world);
}
