import { resendFilter } from '../../domain/activity/resends.ts';
import { filterInSteps } from '../../domain/common/steps.ts';
import { isEvent, isMarker } from '../../domain/log/events.ts';
import { LEFT_OUT } from '../../domain/log/skip-events.ts';
import { activityStream, deliveryStream } from '../../domain/log/streams.ts';
import { type Span, spanId } from '../../domain/profile/profile.ts';
import type { LogReader, StoredEvent } from '../../store/event-store.ts';
import { inSlices } from '../slices.ts';

/** A span's activity, without resends or undone rows, and what was delivered under its id. */
export async function readSpan(store: LogReader, span: Span): Promise<StoredEvent[]> {
  const { first, until } = span;
  if (first === undefined) return [];

  const [activity, deliveries] = await Promise.all([
    store.readStream(activityStream(span.key)),
    store.readStream(deliveryStream(spanId(span))),
  ]);
  const isOwn = (event: StoredEvent) =>
    event.position >= first && !isMarker(event) && event.type !== LEFT_OUT;
  const inSpan = activity.filter((event) => isOwn(event) && !(until && event.position >= until));
  return (await withoutResends(withoutUndone(span, inSpan))).concat(deliveries.filter(isOwn));
}

export function isRowOf(event: StoredEvent, importIds: readonly string[]): boolean {
  return isEvent(event, 'ActivityRecorded') && importIds.includes(event.data.importId ?? '');
}

export function withoutUndone({ undone }: Span, events: StoredEvent[]): StoredEvent[] {
  return undone ? events.filter((event) => !isRowOf(event, undone.importIds)) : events;
}

function withoutResends(events: readonly StoredEvent[]) {
  const isFirst = resendFilter();
  const isKept = (event: StoredEvent) => !isEvent(event, 'ActivityRecorded') || isFirst(event.data);
  return inSlices(filterInSteps(events, isKept));
}

/** All of a person's activity and deliveries, in no set order. */
export async function readPerson(store: LogReader, spans: readonly Span[]): Promise<StoredEvent[]> {
  return (await Promise.all(spans.map((span) => readSpan(store, span)))).flat();
}
