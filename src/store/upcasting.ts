import type { EventVersions } from '../domain/log/versions.ts';
import type { EventStore, StoredEvent } from './event-store.ts';

/** The same log, with every event read in its latest shape. */
export function upcasting(store: EventStore, versions: EventVersions): EventStore {
  const upcast = (events: readonly StoredEvent[]) => events.map((event) => versions.upcast(event));

  return {
    get failure() {
      return store.failure;
    },
    append: (stream, expected, events) => store.append(stream, expected, events),
    appendMany: (appends) => store.appendMany(appends),
    readStream: async (stream, from, limit) => upcast(await store.readStream(stream, from, limit)),
    readAll: async (after, limit) => upcast(await store.readAll(after, limit)),
    async *follow(after, signal) {
      for await (const batch of store.follow(after, signal)) yield upcast(batch);
    },
    head: () => store.head(),
    truncate: (truncations) => store.truncate(truncations),
    close: () => store.close(),
  };
}
