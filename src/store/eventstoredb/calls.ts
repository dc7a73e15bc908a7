// Calls to the server, with what the client leaves out: a time-out on reads, a bound on
// the calls in flight, and failures as refusals.
import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  type AppendExpectedRevision,
  type EventStoreDBClient,
  type JSONEventData,
  type ReadAllOptions,
  type ReadStreamOptions,
  type RecordedEvent,
  type ResolvedEvent,
  type StreamingRead,
  StreamNotFoundError,
  WrongExpectedVersionError,
} from '@eventstore/db-client';
import { type AppendResult, NO_STREAM } from '../event-store.ts';
import { asRefusal } from './client.ts';
import { formatPosition } from './records.ts';

const READ_SILENCE_MAX_MS = 20_000;
const CONCURRENT_STREAMS_MAX = 32;

function expectedRevision(expected: number | 'any'): AppendExpectedRevision {
  if (expected === 'any') return 'any';
  return expected === NO_STREAM ? 'no_stream' : BigInt(expected);
}

export async function appendRecords(
  client: EventStoreDBClient,
  streamId: string,
  expected: number | 'any',
  events: JSONEventData[],
): Promise<AppendResult> {
  // An append that starts in the turn in which the client drops a failed channel can pick that
  // channel up, and then throws where nobody can catch it.
  await nextTurn();

  try {
    const { nextExpectedRevision, position } = await client.appendToStream(streamId, events, {
      expectedRevision: expectedRevision(expected),
      requiresLeader: true,
    });
    return { ok: true, revision: Number(nextExpectedRevision), position: formatPosition(position) };
  } catch (error) {
    if (error instanceof WrongExpectedVersionError) return { ok: false };
    throw asRefusal(error);
  }
}

async function collect(read: StreamingRead<ResolvedEvent>): Promise<RecordedEvent[]> {
  const records: RecordedEvent[] = [];
  const silence = setTimeout(() => {
    read.cancel().catch(() => {});
    read.destroy(new Error('The server did not answer.'));
  }, READ_SILENCE_MAX_MS);

  try {
    for await (const { event } of read.on('error', () => {})) {
      if (event) records.push(event);
      silence.refresh();
    }
    return records;
  } catch (error) {
    if (error instanceof StreamNotFoundError) return [];
    throw asRefusal(error);
  } finally {
    clearTimeout(silence);
  }
}

// Reads go to the leader, because a follower may not yet have what was just acknowledged.
export function readRecords(
  client: EventStoreDBClient,
  streamId: string,
  options: ReadStreamOptions,
) {
  return collect(client.readStream(streamId, { ...options, requiresLeader: true }));
}

export function readAllRecords(client: EventStoreDBClient, options: ReadAllOptions) {
  return collect(client.readAll({ ...options, requiresLeader: true }));
}

/** Works on a few items at a time. Results come in any order. A failure stops new work. */
export async function mapConcurrently<T, R>(
  items: Iterable<T>,
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const queue = [...items].values();
  const results: R[] = [];
  const failures: unknown[] = [];

  const worker = async () => {
    for (const item of queue) {
      if (failures.length > 0) return;
      results.push(await work(item));
    }
  };
  await Promise.all(
    Array.from({ length: CONCURRENT_STREAMS_MAX }, () =>
      worker().catch((error) => failures.push(error)),
    ),
  );

  if (failures.length > 0) throw failures[0];
  return results;
}
