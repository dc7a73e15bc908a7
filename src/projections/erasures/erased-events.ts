import type { Erasure } from '../../domain/identity/erasure.ts';
import { isEvent } from '../../domain/log/events.ts';
import { activityStream, deliveryStream, ERASURES_STREAM } from '../../domain/log/streams.ts';
import type { EventStore, Position, StoredEvent } from '../../store/event-store.ts';

type Placed = Pick<StoredEvent, 'stream' | 'position'>;
type PlacedEvent = Omit<StoredEvent, 'revision'>;

const AFTER_EVERYTHING: Position = '\uffff';

export function streamsErasedBy({ keys, profileIds }: Erasure): string[] {
  return [...keys.map(activityStream), ...profileIds.map(deliveryStream)];
}

/**
 * The events that erasures cover. EventStoreDB goes on showing deleted events until a scavenge,
 * so whatever reads the whole log asks here first.
 */
export class ErasedEvents {
  /** The ids of the erasures that have been asked for and are not complete. */
  readonly unfinished = new Set<string>();
  private readonly erasedBefore = new Map<string, Position>();

  /** Takes the events of the erasures stream, oldest first. */
  constructor(events: readonly PlacedEvent[]) {
    for (const event of events) {
      const { subject: id } = event.metadata;

      if (isEvent(event, 'ProfileErased')) {
        this.unfinished.add(id);
        for (const stream of streamsErasedBy(event.data)) {
          this.erasedBefore.set(stream, event.position);
        }
        // An erasure keeps providers' receipts in a stream of its own until it is complete.
        this.erasedBefore.set(deliveryStream(id), AFTER_EVERYTHING);
      } else if (isEvent(event, 'ErasureCompleted')) {
        this.unfinished.delete(id);
        this.erasedBefore.set(deliveryStream(id), event.position);
      }
    }
  }

  covers({ stream, position }: Placed): boolean {
    return position < (this.erasedBefore.get(stream) ?? '');
  }
}

/**
 * What finished erasures have deleted, so that a replay sees the same on every store. One that is
 * unfinished still needs its person's events, to know which providers hold them.
 */
export async function readDeletedEvents(store: EventStore): Promise<ErasedEvents> {
  const events = await store.readStream(ERASURES_STREAM);
  const { unfinished } = new ErasedEvents(events);
  return new ErasedEvents(events.filter(({ metadata }) => !unfinished.has(metadata.subject)));
}
