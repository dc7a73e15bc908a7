import type { Refusal } from '../domain/common/refusal.ts';

/**
 * A place in the whole log. It is opaque and belongs to one store, but positions compare as
 * text in log order, which is how a writer knows that its event has been projected.
 */
export type Position = string;

/** The revision of a stream that has never had an event. Its first event is revision 0. */
export const NO_STREAM = -1;

/** Keyed hashes of a client's idempotency key, and of the request that came with it. */
export interface IdempotencyStamp {
  readonly key: string;
  readonly request: string;
}

export interface EventMetadata {
  /** The version of this event type's schema. */
  readonly version: number;
  readonly subject: string;
  readonly actor: string;
  /** When it was recorded, in epoch milliseconds. */
  readonly at: number;
  readonly correlationId: string;
  /** Set on all but the last event of a change that readers must see whole. */
  readonly continues?: true;
  readonly idempotency?: IdempotencyStamp;
}

export interface NewEvent {
  readonly type: string;
  /** Any object that survives `JSON.stringify`. */
  readonly data: object;
  readonly metadata: EventMetadata;
}

export interface StoredEvent extends NewEvent {
  readonly stream: string;
  readonly revision: number;
  readonly position: Position;
}

export interface StreamAppend {
  readonly stream: string;
  readonly events: readonly NewEvent[];
}

/** `revision` and `position` are those of the last event appended. */
export type AppendResult =
  | { readonly ok: true; readonly revision: number; readonly position: Position }
  | { readonly ok: false };

export interface Truncation {
  readonly stream: string;
  /** The first revision to keep. It must exist: a stream always keeps its last event. */
  readonly keepFrom: number;
  /** Later revisions to delete, other than the last. EventStoreDB cannot, and goes on showing them. */
  readonly holes?: readonly number[];
}

/**
 * The log. It offers only what EventStoreDB offers, so that every adapter can keep the contract.
 * An append resolves once it is on disk. A store that cannot be reached, or is full, rejects with
 * an `UNAVAILABLE` refusal; if the connection broke mid-append, the events may still have gone in.
 * A malformed position is a `BAD_USER_INPUT` refusal.
 */
export interface EventStore {
  /** Why it takes no more events until it is opened again, if it has come to that. */
  readonly failure?: Refusal;

  /** Appends all of `events` (at least one) or none, if the stream's last revision is `expected`. */
  append(
    stream: string,
    expected: number | 'any',
    events: readonly NewEvent[],
  ): Promise<AppendResult>;

  /**
   * Appends with no expected revision, and answers with the highest position written.
   * It keeps the order given, also across streams, since who is who depends on it. It is not
   * atomic: a failure may leave the first events in.
   * With no events it answers with the empty text, which sorts before every position.
   */
  appendMany(appends: readonly StreamAppend[]): Promise<Position>;

  /** A stream's events from revision `from` on, oldest first. An unknown stream is empty. */
  readStream(stream: string, from?: number, limit?: number): Promise<StoredEvent[]>;

  /** Up to `limit` events after a position, or from the start. Empty only at the end of the log. */
  readAll(after: Position | undefined, limit: number): Promise<StoredEvent[]>;

  /**
   * Every event after a position, old and then live, in batches, with no gap or repeat.
   * It outlasts a dropped connection, and ends when `signal` aborts or the store closes.
   * On PostgreSQL, it throws `LogRewound` if the server has lost events that it gave.
   */
  follow(after: Position | undefined, signal: AbortSignal): AsyncIterable<readonly StoredEvent[]>;

  /** The position of the last event that `follow` would give, if there is one. */
  head(): Promise<Position | undefined>;

  /**
   * Deletes the start of each stream for good. `readStream` stops showing those events at once;
   * `readAll` and `follow` may show them until the store has compacted.
   */
  truncate(truncations: readonly Truncation[]): Promise<void>;

  close(): Promise<void>;
}

export type LogReader = Pick<EventStore, 'readStream' | 'readAll' | 'head'>;
