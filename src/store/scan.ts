import { setImmediate as nextTurn } from 'node:timers/promises';
import type { LogReader, Position, StoredEvent } from './event-store.ts';

const PAGE_EVENTS = 1_000;

/** The events after a position, in batches, up to the end that the log had at the call. */
export async function* scanLog(store: LogReader, after?: Position): AsyncGenerator<StoredEvent[]> {
  const head = (await store.head()) ?? '';

  for (let reached = after; (reached ?? '') < head; ) {
    const page = await store.readAll(reached, PAGE_EVENTS);
    reached = page.at(-1)?.position ?? head;
    yield page.filter(({ position }) => position <= head);
    await nextTurn();
  }
}

export async function countEvents(
  store: LogReader,
  counts: (event: StoredEvent) => boolean,
): Promise<number> {
  let count = 0;
  for await (const batch of scanLog(store)) count += batch.filter(counts).length;
  return count;
}
