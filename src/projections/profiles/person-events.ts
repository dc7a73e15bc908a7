import { resendFilter } from '../../domain/activity/resends.ts';
import { recordEndedSubscription } from '../../domain/channel/push-subscriptions.ts';
import { isDecision, isEvent, isMarker } from '../../domain/log/events.ts';
import {
  activityKey,
  activityStream,
  deliveryOwner,
  deliveryStream,
} from '../../domain/log/streams.ts';
import { type Cells, combine, type Recorder } from '../../domain/profile/cells.ts';
import type { Computation } from '../../domain/profile/computed/computation.ts';
import {
  recordConvert,
  recordDelivery,
  recordWithholding,
} from '../../domain/profile/deliveries.ts';
import {
  recordComputed,
  recordWithComputed,
  type Statement,
  statementOf,
} from '../../domain/profile/fold.ts';
import { recordDraw } from '../../domain/profile/holdout.ts';
import { type Profile, type Span, spanId } from '../../domain/profile/profile.ts';
import { isBystanderAt, standingOf } from '../../domain/profile/standing.ts';
import type { LogReader, StoredEvent } from '../../store/event-store.ts';

/** A span's activity, without resends or undone rows, and what was delivered under its id. */
export async function readSpan(store: LogReader, span: Span): Promise<StoredEvent[]> {
  const { first, until } = span;
  if (first === undefined) return [];

  const [activity, deliveries] = await Promise.all([
    store.readStream(activityStream(span.key)),
    store.readStream(deliveryStream(spanId(span))),
  ]);
  const isOwn = (event: StoredEvent) => event.position >= first && !isMarker(event);
  const inSpan = activity.filter((event) => isOwn(event) && !(until && event.position >= until));
  return [...withoutResends(withoutUndone(span, inSpan)), ...deliveries.filter(isOwn)];
}

export function isRowOf(event: StoredEvent, importIds: readonly string[]): boolean {
  return isEvent(event, 'ActivityRecorded') && importIds.includes(event.data.importId ?? '');
}

export function withoutUndone({ undone }: Span, events: StoredEvent[]): StoredEvent[] {
  return undone ? events.filter((event) => !isRowOf(event, undone.importIds)) : events;
}

function withoutResends(events: readonly StoredEvent[]): StoredEvent[] {
  const isFirst = resendFilter();
  return events.filter((event) => !isEvent(event, 'ActivityRecorded') || isFirst(event.data));
}

/** What an event of a delivery stream says about its person. */
export function recordDeliveryEvent(event: StoredEvent, profile: Profile, record: Recorder): void {
  const { at } = event.metadata;
  // A stranger could try cookies until one is held out, and then name the person.
  if (isDecision(event) && !isBystanderAt(profile, event.data.browser)) {
    recordDraw(
      event.data,
      deliveryOwner(event.stream) ?? '',
      { at, order: event.position },
      record,
    );
  }
  if (isEvent(event, 'ExperienceDelivered')) recordDelivery(event.data, at, record);
  else if (isEvent(event, 'ExperienceWithheld')) recordWithholding(event.data, at, record);
  else if (isEvent(event, 'OutcomeRecorded')) recordConvert(event.data, at, record);
  else if (isEvent(event, 'PushSubscriptionEnded')) {
    recordEndedSubscription(event.data.endpoint, at, record);
  }
}

/** What is believed of one of a person's events, if it is activity. */
export function statementIn(
  event: StoredEvent,
  profile: Profile,
  facts: Cells,
): Statement | undefined {
  if (!isEvent(event, 'ActivityRecorded')) return undefined;
  const { data, stream, position } = event;
  const standing = standingOf(profile, data, { key: activityKey(stream), position });
  return statementOf(data, position, standing, facts);
}

/** A person's facts, worked out afresh from their events. `reword` may alter each statement. */
export function foldEvents(
  profile: Profile,
  events: readonly StoredEvent[],
  valuesMax: number,
  computations: Iterable<Computation>,
  reword = (statement: Statement) => statement,
): Cells {
  const facts: Cells = new Map();
  const record: Recorder = (name, cell) => combine(facts, name, cell, valuesMax);
  const computed = [...computations];

  for (const event of events.toSorted((a, b) => (a.position < b.position ? -1 : 1))) {
    const statement = statementIn(event, profile, facts);
    if (statement) recordWithComputed(reword(statement), computed, record);
    else recordDeliveryEvent(event, profile, record);
  }
  for (const computation of computed) computation.prune(facts);
  return facts;
}

export function foldComputed(
  profile: Profile,
  events: readonly StoredEvent[],
  computations: Iterable<Computation>,
  valuesMax: number,
): Cells {
  const facts: Cells = new Map();
  const record: Recorder = (name, cell) => combine(facts, name, cell, valuesMax);
  const statements = events.flatMap((event) => statementIn(event, profile, facts) ?? []);

  for (const computation of computations) {
    for (const statement of statements) recordComputed(statement, computation, record);
    computation.prune(facts);
  }
  return facts;
}

/** All of a person's activity and deliveries, in no set order. */
export async function readPerson(store: LogReader, spans: readonly Span[]): Promise<StoredEvent[]> {
  return (await Promise.all(spans.map((span) => readSpan(store, span)))).flat();
}
