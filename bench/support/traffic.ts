import { postJson } from './load.ts';
import type { BenchServer } from './server.ts';

export const BATCH_EVENTS = 500;

export const collectUrl = (server: BenchServer) => `${server.url}/collect/json/shop`;

export function batchOf<Event>(nextEvent: () => Event): Event[] {
  return Array.from({ length: BATCH_EVENTS }, nextEvent);
}

export async function postBatch(server: BenchServer, events: readonly object[]): Promise<void> {
  const { data } = JSON.parse(await postJson(collectUrl(server), events));
  if (data.message_count !== events.length) throw new Error(JSON.stringify(data.rejected));
}

/** Two batches in flight, so that the server never waits for the sender. */
export function batchesTo(server: BenchServer, nextEvent: () => object) {
  return {
    call: () => postBatch(server, batchOf(nextEvent)),
    inFlight: 2,
    weight: BATCH_EVENTS,
    usage: () => server.usage(),
    rest: () => server.settle(),
  };
}
