import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';

export interface Proposed {
  readonly id: string;
  readonly type: string;
  readonly data: Uint8Array;
  readonly metadata: Uint8Array;
}

export interface LogRecord extends Proposed {
  readonly stream: string;
  readonly revision: number;
  readonly position: number;
}

/** The stand-in's storage. As on a server before a scavenge, `all` keeps truncated events. */
export class Log extends EventEmitter {
  readonly all: LogRecord[] = [];
  private readonly streams = new Map<string, LogRecord[]>();
  private size = 0;

  lastRevision(stream: string): number {
    return (this.streams.get(stream)?.length ?? 0) - 1;
  }

  append(stream: string, events: readonly Proposed[]): LogRecord {
    const records = this.streams.get(stream) ?? [];
    this.streams.set(stream, records);

    for (const event of events) {
      // Positions are byte offsets, so they have gaps.
      const record = { ...event, stream, revision: records.length, position: this.size };
      this.size += 100 + event.data.length;
      records.push(record);
      this.all.push(record);
    }
    this.emit('appended');
    return records.at(-1);
  }

  /** Writes as the server itself, or another program, would. */
  appendJson(stream: string, type: string, data: object = {}): LogRecord {
    const bytes = Buffer.from(JSON.stringify(data));
    return this.append(stream, [{ id: randomUUID(), type, data: bytes, metadata: Buffer.of() }]);
  }

  metadataOf(stream: string) {
    const record = this.streams.get(`$$${stream}`)?.at(-1);
    return record ? JSON.parse(Buffer.from(record.data).toString()) : {};
  }

  visible(stream: string): LogRecord[] | undefined {
    return this.streams.get(stream)?.slice(this.metadataOf(stream).$tb ?? 0);
  }

  /** The index in `all` of the first record at or after a position. */
  indexOf(position: number): number {
    return this.all.findLastIndex((record) => record.position < position) + 1;
  }
}
