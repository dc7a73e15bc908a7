// What the decider is told of a real person, from the read models and their own streams.

import { hasKnownTime } from '../../domain/activity/activity.ts';
import { isUnproven } from '../../domain/activity/trust.ts';
import { type Instant, MINUTE_MS } from '../../domain/common/time.ts';
import { isRunning, type Journey } from '../../domain/journey/journey.ts';
import { isRunEvent } from '../../domain/journey/run/events.ts';
import { awaitedAmong, looksIn } from '../../domain/journey/run/product-news.ts';
import { isOpen } from '../../domain/journey/run/run.ts';
import type { RunSituation } from '../../domain/journey/run/situation.ts';
import { triggerStatements } from '../../domain/journey/run/trigger-event.ts';
import { isEvent } from '../../domain/log/events.ts';
import { isSendEvent } from '../../domain/message/events.ts';
import { EXPIRY_MS } from '../../domain/message/send.ts';
import { lastUndoOf, type Profile } from '../../domain/profile/profile.ts';
import { foldingOf } from '../../domain/profile/record-event.ts';
import { identityOf, replayFacts } from '../../domain/profile/replay.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { readPerson } from '../../projections/profiles/person-events.ts';
import { inSlices } from '../../projections/slices.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import { newDecisionId } from '../decisions/among.ts';
import type { Reads, Uses } from '../services.ts';
import { replayInterval } from '../triggers/entry.ts';
import { applyUpdate, type UpdateDeps } from './update.ts';

export type SituationDeps = UpdateDeps &
  Uses<'store'> &
  Reads<'catalog' | 'imports' | 'journeys' | 'membership' | 'messages'>;

/** Nodes' clocks differ a little, so the log's times are not quite in its order. */
const CLOCK_SKEW_MS = MINUTE_MS;

/** A person, and a way to read their events once. */
export interface Past {
  readonly person: Person;
  events(): Promise<StoredEvent[]>;
}

export function pastOf(app: SituationDeps, profile: Profile): Past {
  let events: Promise<StoredEvent[]> | undefined;
  return {
    person: app.models.membership.plan.person(profile, app.clock.now()),
    events() {
      events ??= readPerson(app.store, profile.spans);
      return events;
    },
  };
}

/** One for each journey that is running, or that the person has an open run in. */
export function situationsOf(app: SituationDeps, past: Past): RunSituation[] {
  const { runs: table, signals: signalTable, history } = app.models.journeys;
  const { person } = past;
  const { profile, plan, now } = person;

  const since = now - EXPIRY_MS - CLOCK_SKEW_MS;
  const recent = signalTable.of(profile, since);
  const starting = recent.filter(({ starts }) => starts.length > 0);
  const keys = starting.flatMap((signal) => signal.keys.map(([, value]) => value));
  const orderIds = starting.flatMap(({ orderId }) => orderId ?? []);
  // Which products a person awaits is not known until their history has been read.
  const runs = mayAwaitNews(app, profile)
    ? table.of(profile)
    : table.bearingOn(profile, since, ['', ...keys], orderIds);
  const declines = table.declinesOf(profile);

  const open = runs.filter(isOpen);
  const oldest = Math.min(...open.map(({ trigger }) => trigger.at)) - CLOCK_SKEW_MS;
  const signals = oldest < since ? signalTable.of(profile, oldest) : recent;

  const concerns = (journey: Journey) =>
    isRunning(journey) || open.some(({ journeyId }) => journeyId === journey.id);
  return [...app.catalog.journeys.values()].filter(concerns).map((journey) => ({
    catalog: app.catalog,
    ruleEnv: plan.ruleEnv,
    limits: app.limits,
    journey,
    opening: history.openings.get(journey.id),
    person,
    runs: runs.filter(({ journeyId }) => journeyId === journey.id),
    declines: declines.filter(({ journeyId }) => journeyId === journey.id),
    signals,
    versionOf: (run) => history.versionOf(run.journeyId, run.version),
    sendOf: (id) => app.models.messages.table.get(id),
    newSendId: () => newDecisionId(now),
    interval: () => intervalOf(app, past, journey),
    awaitedNews: () => awaitedNewsOf(app, past, journey),
    personAsOf: (time, which) => personAsOf(app, past, time, which),
    triggerEvents: async (trigger) =>
      triggerStatements(trigger, profile, await past.events()).map(({ activity }) => activity),
    update: (run, step) => applyUpdate(app, past, run, step),
  }));
}

function mayAwaitNews({ catalog, models }: SituationDeps, { row }: Profile): boolean {
  const isOfProducts = (journey: Journey) =>
    isRunning(journey) && journey.published?.trigger.kind === 'product';
  return (
    models.journeys.agenda.entrants.has(row) && [...catalog.journeys.values()].some(isOfProducts)
  );
}

async function awaitedNewsOf(app: SituationDeps, { person, events }: Past, journey: Journey) {
  const { profile, now } = person;
  const opening = app.models.journeys.history.openings.get(journey.id);
  const trigger = journey.published?.trigger;
  if (!opening || trigger?.kind !== 'product' || !mayAwaitNews(app, profile)) return [];

  // The undo of an import can take a purchase away, and sets off nothing.
  const undoneAt = lastUndoOf(profile)?.position ?? '';
  const looks = looksIn(await events(), trigger);
  const news = app.models.offers
    .newsOf([...looks.keys()], trigger.change, now - EXPIRY_MS)
    .filter(({ position }) => position > opening.position && position > undoneAt);
  return awaitedAmong(news, trigger, looks, profile.facts);
}

/** The undo of an import sets off nothing, so only what came after it can be an entry. */
async function intervalOf(app: SituationDeps, { person, events: read }: Past, journey: Journey) {
  const opening = app.models.journeys.history.openings.get(journey.id);
  const trigger = journey.published?.trigger;
  const mayHaveEntered = app.models.journeys.agenda.entrants.has(person.profile.row);
  if (!opening || trigger?.kind !== 'audience' || !mayHaveEntered) return undefined;

  const { profile, now } = person;
  const undo = lastUndoOf(profile);
  const since = undo && undo.position > opening.position ? undo : opening;
  // An audience may leave out those who are in this journey. The end of a run must not start the next.
  const isOwnStep = (event: StoredEvent) =>
    isRunEvent(event) && event.metadata.subject === journey.id;
  const events = (await read()).filter((event) => !isSendEvent(event) && !isOwnStep(event));
  const { audienceId } = trigger;
  const versions = opening.audienceVersions;
  const interval = await replayInterval(app, { profile, events, audienceId, versions, since, now });
  if (!interval?.entry) return since === opening ? interval : undefined;

  const { cause, position, at } = interval.entry;
  const event = cause === 'EVENT' ? events.find((each) => each.position === position) : undefined;
  const isDated = event && isEvent(event, 'ActivityRecorded') && hasKnownTime(event.data);
  return { ...interval, time: isDated ? Math.min(event.data.time, at) : at };
}

export async function personAsOf(
  { limits }: Pick<SituationDeps, 'limits'>,
  { person, events }: Past,
  time: Instant,
  which: 'all' | 'proven',
): Promise<Person> {
  const { plan } = person;
  const all = await events();
  const counts = (event: StoredEvent) =>
    !isEvent(event, 'ActivityRecorded') ||
    (event.metadata.at <= time && (which === 'all' || !isUnproven(event.data)));
  if (all.every(counts)) return person;

  const profile = identityOf(person.profile);
  const folding = foldingOf(plan.catalog, limits);
  const facts = await inSlices(replayFacts(profile, all.filter(counts), folding));
  return plan.person({ ...profile, facts }, time);
}
