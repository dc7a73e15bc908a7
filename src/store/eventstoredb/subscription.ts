import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  type AllStreamResolvedEvent,
  type EventStoreDBClient,
  START,
  streamNameFilter,
} from '@eventstore/db-client';
import type { StoreLog } from '../errors.ts';
import type { Position, StoredEvent } from '../event-store.ts';
import { backOff, FOLLOW_BATCH_MAX } from '../followers.ts';
import { asRefusal } from './client.ts';
import {
  formatPosition,
  latestPosition,
  parsePosition,
  STREAM_PREFIX,
  toStoredEvent,
} from './records.ts';

/** A checkpoint says how far the server has searched, past events that the filter left out. */
type Message = AllStreamResolvedEvent | { readonly checkpoint: Position };

/** The server sends a checkpoint after this many of its search windows. */
const CHECKPOINT_INTERVAL = 10;

function subscribe(client: EventStoreDBClient, after: Position | undefined) {
  const filter = streamNameFilter({
    prefixes: [STREAM_PREFIX],
    checkpointInterval: CHECKPOINT_INTERVAL,
    // This is called ahead of the events still in the buffer, so it has to queue up behind them.
    checkpointReached: (_, position) => {
      subscription.push({ checkpoint: formatPosition(position) });
    },
  });

  const subscription = client.subscribeToAll(
    { fromPosition: after === undefined ? START : parsePosition(after), filter },
    { highWaterMark: FOLLOW_BATCH_MAX },
  );
  return subscription.on('error', () => {});
}

/** One connection's messages in batches. A slow reader holds the server back by flow control. */
async function* batchesOf(subscription: ReturnType<typeof subscribe>, signal: AbortSignal) {
  // Unsubscribing alone would leave a waiting reader waiting for ever.
  const stop = () => {
    subscription.unsubscribe().catch(() => {});
    subscription.destroy();
  };
  signal.addEventListener('abort', stop);

  try {
    for await (const first of subscription) {
      // Lets the rest of what has arrived reach the buffer.
      await nextTurn();

      const batch: Message[] = [first];
      while (batch.length < FOLLOW_BATCH_MAX && subscription.readableLength > 0) {
        const next = subscription.read();
        if (!next) break;
        batch.push(next);
      }
      yield batch;
    }
  } finally {
    signal.removeEventListener('abort', stop);
    stop();
  }
}

function eventIn(message: Message): StoredEvent[] {
  return 'event' in message && message.event ? [toStoredEvent(message.event)] : [];
}

/** A catch-up subscription to `$all`, made again from where it was whenever it drops. */
export async function* followAll(
  client: EventStoreDBClient,
  after: Position | undefined,
  log: StoreLog,
  signal: AbortSignal,
): AsyncGenerator<readonly StoredEvent[]> {
  let reached = after;

  for (let failures = 0; !signal.aborted; failures++) {
    const subscription = subscribe(client, reached);

    try {
      for await (const messages of batchesOf(subscription, signal)) {
        const events = messages.flatMap(eventIn);
        const checkpoints = messages.filter((message) => 'checkpoint' in message);
        reached = latestPosition([
          reached,
          events.at(-1)?.position,
          checkpoints.at(-1)?.checkpoint,
        ]);
        failures = 0;

        if (events.length > 0 && !signal.aborted) yield events;
      }
    } catch (error) {
      if (!signal.aborted) log('Lost the subscription to EventStoreDB.', asRefusal(error));
    }

    await backOff(failures, signal);
  }
}
