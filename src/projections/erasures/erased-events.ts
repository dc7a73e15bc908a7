import type { Erasure } from '../../domain/identity/erasure.ts';
import { isInGap, type SharedStream } from '../../domain/identity/shared-stream.ts';
import { isEvent } from '../../domain/log/events.ts';
import { activityStream, deliveryStream, ERASURES_STREAM } from '../../domain/log/streams.ts';
import type { LogReader, Position, StoredEvent } from '../../store/event-store.ts';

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
  private readonly shared = new Map<string, (SharedStream & { readonly before: Position })[]>();

  /** Takes the events of the erasures stream, oldest first. */
  constructor(events: readonly PlacedEvent[]) {
    for (const event of events) {
      const { subject: id } = event.metadata;

      if (isEvent(event, 'ProfileErased')) {
        this.unfinished.add(id);
        for (const stream of streamsErasedBy(event.data)) {
          this.erasedBefore.set(stream, event.position);
        }
        for (const part of event.data.shared ?? []) {
          const stream = activityStream(part.key);
          const earlier = this.shared.get(stream) ?? [];
          this.shared.set(stream, [...earlier, { ...part, before: event.position }]);
        }
        // An erasure keeps providers' receipts in a stream of its own until it is complete.
        this.erasedBefore.set(deliveryStream(id), AFTER_EVERYTHING);
      } else if (isEvent(event, 'ErasureCompleted')) {
        this.unfinished.delete(id);
        this.erasedBefore.set(deliveryStream(id), event.position);
      }
    }
  }

  covers(event: Placed): boolean {
    const { stream, position } = event;
    return (
      this.coversWhole(event) ||
      (this.shared.has(stream) && this.sharedAfter(event).some((part) => isInGap(part, position)))
    );
  }

  coversWhole({ stream, position }: Placed): boolean {
    return position < (this.erasedBefore.get(stream) ?? '');
  }

  /** What later erasures spare of this stream. */
  sharedAfter({ stream, position }: Placed): readonly SharedStream[] {
    return this.shared.get(stream)?.filter(({ before }) => position < before) ?? [];
  }
}

/**
 * What finished erasures have deleted, so that a replay sees the same on every store. One that is
 * unfinished still needs its person's events, to know which providers hold them.
 */
export async function readDeletedEvents(
  store: LogReader,
  after: Position = '',
): Promise<ErasedEvents> {
  const events = await readErasuresAfter(store, after);
  const { unfinished } = new ErasedEvents(events);
  return new ErasedEvents(events.filter(({ metadata }) => !unfinished.has(metadata.subject)));
}

/** An erasure covers only what came before it, so a reader that is past it need not know of it. */
export async function readErasuresAfter(store: LogReader, after: Position): Promise<StoredEvent[]> {
  return store.readStream(
    ERASURES_STREAM,
    after === '' ? 0 : await firstRevisionAfter(store, after),
  );
}

async function firstRevisionAfter(store: LogReader, position: Position): Promise<number> {
  const isEarlier = async (revision: number) => {
    const [event] = await store.readStream(ERASURES_STREAM, revision, 1);
    return event !== undefined && event.position <= position;
  };

  let [low, high] = [0, 1];
  while (await isEarlier(high - 1)) [low, high] = [high, 2 * high];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (await isEarlier(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
