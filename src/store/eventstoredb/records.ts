// Between Baton's events and positions, and EventStoreDB's.
import {
  type JSONEventData,
  jsonEvent,
  type Position as LogPosition,
  type RecordedEvent,
} from '@eventstore/db-client';
import { badPosition, unavailable } from '../errors.ts';
import type { EventMetadata, NewEvent, Position, StoredEvent } from '../event-store.ts';

/** Tells Baton's streams from the server's own, and from those of other programs. */
export const STREAM_PREFIX = 'baton.';

const UINT64_DIGITS = 20;
/** What an old server gives as the position of an event that is read from its stream. */
const UNKNOWN = 2n ** 64n - 1n;
const POSITION = /^(0\d{19})-(0\d{19})$/;

export function formatPosition(position: LogPosition | undefined): Position {
  if (!position) throw new Error('EventStoreDB gave no position for an event.');
  if (position.commit === UNKNOWN) {
    throw unavailable(
      'This EventStoreDB gives no positions when a stream is read. Baton needs 22.10 or later.',
    );
  }
  return [position.commit, position.prepare]
    .map((part) => String(part).padStart(UINT64_DIGITS, '0'))
    .join('-');
}

export function parsePosition(position: Position): LogPosition {
  const [, commit, prepare] = POSITION.exec(position) ?? [];
  if (!commit || !prepare) throw badPosition(position);
  return { commit: BigInt(commit), prepare: BigInt(prepare) };
}

export function latestPosition(positions: readonly (Position | undefined)[]): Position | undefined {
  return positions.filter(Boolean).sort().at(-1);
}

export function isOurs(record: RecordedEvent): boolean {
  return record.streamId.startsWith(STREAM_PREFIX);
}

export function toEventData({ type, data, metadata }: NewEvent): JSONEventData {
  return jsonEvent({ type, data: { ...data }, metadata: { ...metadata } });
}

export function toStoredEvent(record: RecordedEvent): StoredEvent {
  return {
    stream: record.streamId.slice(STREAM_PREFIX.length),
    revision: Number(record.revision),
    position: formatPosition(record.position),
    type: record.type,
    data: record.data as object,
    metadata: record.metadata as unknown as EventMetadata,
  };
}
