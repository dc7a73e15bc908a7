import { isMarker } from '../../domain/log/events.ts';
import { deliveryOwner } from '../../domain/log/streams.ts';
import type { StoredEvent, Truncation } from '../../store/event-store.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import type { Uses } from '../services.ts';

/** Deletes the erased events of each stream. Doing it again changes nothing. */
export async function deleteEvents(
  { store, journal }: Uses<'journal' | 'store'>,
  streams: readonly string[],
  isErased: (event: StoredEvent) => boolean,
): Promise<void> {
  const truncations: Truncation[] = [];

  for (const stream of streams) {
    let events = await store.readStream(stream);
    const last = events.at(-1);

    // A stream keeps its last event, so it is given an empty one. That also fails any append that
    // expects an earlier revision, which is why an empty delivery stream gets one too.
    if (last ? isErased(last) : deliveryOwner(stream) !== undefined) {
      const marker = { type: 'StreamDeleted', subject: stream, data: {} } as const;
      await journal.append(stream, 'any', [marker], SYSTEM_ACTOR);
      events = await store.readStream(stream);
    }

    const kept = events.find((event) => !isErased(event) && !isMarker(event)) ?? events.at(-1);
    if (!kept) continue;
    const later = events.filter((event) => event.revision > kept.revision).slice(0, -1);
    const holes = later.filter(isErased).map(({ revision }) => revision);
    if (kept !== events[0] || holes.length > 0)
      truncations.push({ stream, keepFrom: kept.revision, holes });
  }
  await journal.truncate(truncations);
}
