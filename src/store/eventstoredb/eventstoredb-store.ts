import {
  BACKWARDS,
  END,
  type EventStoreDBClient,
  jsonEvent,
  metastreamOf,
  type ReadPosition,
  type ReadStreamOptions,
  START,
} from '@eventstore/db-client';
import { Refusal } from '../../domain/common/refusal.ts';
import { emptyAppend, nothingToKeep, type StoreLog, storeClosed } from '../errors.ts';
import {
  type AppendResult,
  type EventStore,
  type NewEvent,
  NO_STREAM,
  type Position,
  type StoredEvent,
  type StreamAppend,
  type Truncation,
} from '../event-store.ts';
import { Lifetimes } from '../followers.ts';
import { appendRecords, mapConcurrently, readAllRecords, readRecords } from './calls.ts';
import { createClient } from './client.ts';
import { isOurs, parsePosition, STREAM_PREFIX, toEventData, toStoredEvent } from './records.ts';
import { followAll } from './subscription.ts';

const ALL = Number.MAX_SAFE_INTEGER;
const LAST: ReadStreamOptions = { direction: BACKWARDS, fromRevision: END, maxCount: 1 };

/** Typical events fit the server's default limit of 1 MiB this many at a time. */
const APPEND_EVENTS_MAX = 500;

/** Reads of `$all` cannot be filtered, so a page leaves room for events that are not ours. */
const PAGE_MIN = 32;

export async function openEventStoreDb(url: string, log: StoreLog): Promise<EventStore> {
  const store = new EventStoreDbStore(createClient(url), log);

  try {
    // The client connects on first use. A wrong address or password should stop the start.
    await store.head();
    return store;
  } catch (error) {
    await store.close();
    throw error;
  }
}

/** Joins neighbours that go to the same stream. */
function runsOf(appends: readonly StreamAppend[]): StreamAppend[] {
  const runs: { stream: string; events: NewEvent[] }[] = [];
  for (const { stream, events } of appends) {
    const run = runs.at(-1);
    if (run?.stream !== stream) runs.push({ stream, events: [...events] });
    else for (const event of events) run.events.push(event);
  }
  return runs;
}

class EventStoreDbStore implements EventStore {
  private readonly lifetimes = new Lifetimes();
  private readonly underWay = new Set<Promise<unknown>>();
  private closed = false;

  constructor(
    private readonly client: EventStoreDBClient,
    private readonly log: StoreLog,
  ) {}

  append(stream: string, expected: number | 'any', events: readonly NewEvent[]) {
    return this.use(() => this.appendTo(stream, expected, events));
  }

  /** A call writes to one stream, and calls in flight together may land in any order. */
  appendMany(appends: readonly StreamAppend[]): Promise<Position> {
    return this.use(async () => {
      let position = '';
      for (const { stream, events } of runsOf(appends)) {
        position = (await this.appendInParts(stream, events)) ?? position;
      }
      return position;
    });
  }

  readStream(stream: string, from = 0, limit = ALL): Promise<StoredEvent[]> {
    return this.use(async () => {
      const options = { fromRevision: BigInt(from), maxCount: Math.min(limit, ALL) };
      return (await readRecords(this.client, STREAM_PREFIX + stream, options)).map(toStoredEvent);
    });
  }

  readAll(after: Position | undefined, limit: number): Promise<StoredEvent[]> {
    return this.use(async () => {
      // A read starts with the event at its position, which was seen already.
      const maxCount = Math.max(limit + 1, PAGE_MIN);
      const from = after === undefined ? START : parsePosition(after);
      const isNew = (event: StoredEvent) => event.position > (after ?? '');
      return (await this.scan(from, 'forwards', maxCount, isNew)).slice(0, limit);
    });
  }

  async *follow(after: Position | undefined, outer: AbortSignal) {
    const { signal, end } = this.lifetimes.begin(outer);
    try {
      yield* followAll(this.client, after, this.log, signal);
    } finally {
      end();
    }
  }

  head(): Promise<Position | undefined> {
    return this.use(async () => (await this.scan(END, BACKWARDS, PAGE_MIN))[0]?.position);
  }

  async truncate(truncations: readonly Truncation[]): Promise<void> {
    await this.use(() =>
      mapConcurrently(truncations, (truncation) => this.truncateOne(truncation)),
    );
  }

  async close(): Promise<void> {
    this.closed = true;
    this.lifetimes.close();
    await Promise.allSettled(this.underWay);
    await this.client.dispose();
  }

  private async appendTo(
    stream: string,
    expected: number | 'any',
    events: readonly NewEvent[],
  ): Promise<AppendResult> {
    if (events.length === 0) throw emptyAppend();
    return appendRecords(this.client, STREAM_PREFIX + stream, expected, events.map(toEventData));
  }

  /** The size limit is the server's own setting, so a part that it refuses is halved. */
  private async appendInParts(stream: string, events: readonly NewEvent[]) {
    let position: Position | undefined;
    let partSize = APPEND_EVENTS_MAX;

    for (let start = 0; start < events.length; ) {
      const part = events.slice(start, start + partSize);
      try {
        const result = await this.appendTo(stream, 'any', part);
        if (!result.ok) throw new Error('An append with no expected revision met a conflict.');
        position = result.position;
        start += part.length;
      } catch (error) {
        const tooLarge = error instanceof Refusal && error.facts.code === 'LIMIT_EXCEEDED';
        if (!tooLarge || part.length === 1) throw error;
        partSize = Math.ceil(part.length / 2);
      }
    }
    return position;
  }

  /** Pages through `$all` until a page has wanted events of ours, or the log ends. */
  private async scan(
    from: ReadPosition,
    direction: 'forwards' | 'backwards',
    maxCount: number,
    isWanted: (event: StoredEvent) => boolean = () => true,
  ): Promise<StoredEvent[]> {
    for (let fromPosition = from; ; ) {
      const page = await readAllRecords(this.client, { fromPosition, direction, maxCount });
      const events = page.filter(isOurs).map(toStoredEvent).filter(isWanted);
      const reached = page.at(-1)?.position;

      if (events.length > 0 || page.length < maxCount || !reached) return events;
      fromPosition = reached;
    }
  }

  private async truncateOne({ stream, keepFrom }: Truncation): Promise<void> {
    const streamId = STREAM_PREFIX + stream;
    const [last] = await readRecords(this.client, streamId, LAST);
    if (!last || keepFrom > last.revision) throw nothingToKeep(stream, keepFrom);

    // Metadata is replaced whole. Writing it at the revision read keeps an operator's settings,
    // and stops a racing truncation from lowering `$tb`, which would bring events back.
    for (;;) {
      const [current] = await readRecords(this.client, metastreamOf(streamId), LAST);
      const settings: Record<string, unknown> = Object(current?.data);
      if (Number(settings.$tb ?? 0) >= keepFrom) return;

      const event = jsonEvent({ type: '$metadata', data: { ...settings, $tb: keepFrom } });
      const expected = current ? Number(current.revision) : NO_STREAM;
      const { ok } = await appendRecords(this.client, metastreamOf(streamId), expected, [event]);
      if (ok) return;
    }
  }

  private async use<T>(work: () => Promise<T>): Promise<T> {
    if (this.closed) throw storeClosed();

    const result = work();
    this.underWay.add(result);
    return result.finally(() => this.underWay.delete(result));
  }
}
