import type { EventStore, Position, StoredEvent } from './event-store.ts';

const PAGE_EVENTS = 2_000;

/** The events after a position, in batches, up to the end that the log had at the call. */
export async function* scanLog(store: EventStore, after?: Position): AsyncGenerator<StoredEvent[]> {
  const head = (await store.head()) ?? '';

  for (let reached = after; (reached ?? '') < head; ) {
    const page = await store.readAll(reached, PAGE_EVENTS);
    reached = page.at(-1)?.position ?? head;
    yield page.filter(({ position }) => position <= head);
  }
}
