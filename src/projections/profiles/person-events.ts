import { isDecision, isEvent, isMarker } from '../../domain/log/events.ts';
import { activityStream, deliveryOwner, deliveryStream } from '../../domain/log/streams.ts';
import { type Cells, combine, type Recorder } from '../../domain/profile/cells.ts';
import type { Computation } from '../../domain/profile/computed/computation.ts';
import {
  recordConvert,
  recordDelivery,
  recordWithholding,
} from '../../domain/profile/deliveries.ts';
import { recordActivity, traitsSetBy } from '../../domain/profile/fold.ts';
import { recordDraw } from '../../domain/profile/holdout.ts';
import { type Span, spanId } from '../../domain/profile/profile.ts';
import { recordEndedSubscription } from '../../domain/send/push-subscriptions.ts';
import type { EventStore, StoredEvent } from '../../store/event-store.ts';

/** A span's activity, without resends, and what was delivered under its id. */
export async function readSpan(store: EventStore, span: Span): Promise<StoredEvent[]> {
  const { first, until } = span;
  if (first === undefined) return [];

  const [activity, deliveries] = await Promise.all([
    store.readStream(activityStream(span.key)),
    store.readStream(deliveryStream(spanId(span))),
  ]);
  const isOwn = (event: StoredEvent) => event.position >= first && !isMarker(event);
  const inSpan = activity.filter((event) => isOwn(event) && !(until && event.position >= until));
  return [...withoutResends(inSpan), ...deliveries.filter(isOwn)];
}

function withoutResends(events: readonly StoredEvent[]): StoredEvent[] {
  const seen = new Set<string>();
  return events.filter((event) => {
    const messageId = isEvent(event, 'ActivityRecorded') ? event.data.messageId : undefined;
    return messageId === undefined || (!seen.has(messageId) && seen.add(messageId));
  });
}

/** What an event of a delivery stream says about its person. */
export function recordDeliveryEvent(event: StoredEvent, record: Recorder): void {
  const { at } = event.metadata;
  if (isDecision(event)) {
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

/** A person's facts, worked out afresh from their events. */
export function foldEvents(
  events: readonly StoredEvent[],
  valuesMax: number,
  computations: Iterable<Computation>,
): Cells {
  const facts = foldComputed(events, computations, valuesMax);
  const record: Recorder = (name, cell) => combine(facts, name, cell, valuesMax);

  for (const event of events) {
    if (isEvent(event, 'ActivityRecorded')) {
      recordActivity(event.data, traitsSetBy(event.data), event.position, record);
    } else {
      recordDeliveryEvent(event, record);
    }
  }
  return facts;
}

export function foldComputed(
  events: readonly StoredEvent[],
  computations: Iterable<Computation>,
  valuesMax: number,
): Cells {
  const facts: Cells = new Map();
  const record: Recorder = (name, cell) => combine(facts, name, cell, valuesMax);

  for (const computation of computations) {
    for (const event of events) {
      if (isEvent(event, 'ActivityRecorded'))
        computation.record(event.data, event.position, record);
    }
    computation.prune(facts);
  }
  return facts;
}

/** All of a person's activity and deliveries, in no set order. */
export async function readPerson(
  store: EventStore,
  spans: readonly Span[],
): Promise<StoredEvent[]> {
  return (await Promise.all(spans.map((span) => readSpan(store, span)))).flat();
}
