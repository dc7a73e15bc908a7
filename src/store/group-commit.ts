import { emptyAppend, storeClosed } from './errors.ts';
import type { AppendResult, NewEvent, Position, StreamAppend } from './event-store.ts';
import { type EncodedEvent, type EventRow, encodeEvent, formatPosition } from './rows.ts';

export interface Write {
  readonly stream: string;
  readonly expected: number | 'any';
  readonly events: readonly EncodedEvent[];
}

/** Commits the writes in one transaction and answers each, in order. */
type Commit = (writes: readonly Write[]) => AppendResult[] | Promise<AppendResult[]>;

interface Request {
  readonly writes: readonly Write[];
  readonly eventCount: number;
  readonly resolve: (results: AppendResult[]) => void;
  readonly reject: (error: unknown) => void;
}

/** Bounds how long one commit holds the log. Only an atomic append may be larger. */
const COMMIT_EVENTS_MAX = 1000;

/** Lets concurrent appends share a transaction, and so a disk sync. They commit in call order. */
export class GroupCommit {
  private readonly waiting: Request[] = [];
  private draining: Promise<void> | undefined;
  private closed = false;

  constructor(private readonly commit: Commit) {}

  async append(
    stream: string,
    expected: number | 'any',
    events: readonly NewEvent[],
  ): Promise<AppendResult> {
    if (events.length === 0) throw emptyAppend();

    const [result] = await this.submit([{ stream, expected, events: events.map(encodeEvent) }]);
    if (!result) throw new Error('A commit left an append unanswered.');
    return result;
  }

  async appendMany(appends: readonly StreamAppend[]): Promise<Position> {
    const writes: Write[] = [];
    for (const { stream, events } of appends) {
      for (const event of events) {
        writes.push({ stream, expected: 'any', events: [encodeEvent(event)] });
      }
    }

    let highest = '';
    for (let start = 0; start < writes.length; start += COMMIT_EVENTS_MAX) {
      const last = (await this.submit(writes.slice(start, start + COMMIT_EVENTS_MAX))).at(-1);
      if (last?.ok) highest = last.position;
    }
    return highest;
  }

  /** Refuses new appends and finishes those already made. */
  async close(): Promise<void> {
    this.closed = true;
    await this.draining;
  }

  private submit(writes: readonly Write[]): Promise<AppendResult[]> {
    if (this.closed) return Promise.reject(storeClosed());

    const eventCount = writes.reduce((sum, write) => sum + write.events.length, 0);
    return new Promise((resolve, reject) => {
      this.waiting.push({ writes, eventCount, resolve, reject });
      this.draining ??= this.drain();
    });
  }

  private async drain(): Promise<void> {
    do {
      // Whatever is ready to run may join the group. Later appends gather while it goes to disk.
      await new Promise((resolve) => process.nextTick(resolve));
      await this.commitGroup(this.takeGroup());
    } while (this.waiting.length > 0);

    this.draining = undefined;
  }

  private takeGroup(): Request[] {
    let eventCount = 0;
    const firstLeft = this.waiting.findIndex((request, index) => {
      eventCount += request.eventCount;
      return index > 0 && eventCount > COMMIT_EVENTS_MAX;
    });
    return this.waiting.splice(0, firstLeft < 0 ? this.waiting.length : firstLeft);
  }

  private async commitGroup(group: readonly Request[]): Promise<void> {
    try {
      const results = await this.commit(group.flatMap((request) => request.writes));
      for (const request of group) request.resolve(results.splice(0, request.writes.length));
    } catch (error) {
      for (const request of group) request.reject(error);
    }
  }
}

export interface CommitPlan {
  readonly rows: EventRow[];
  readonly results: AppendResult[];
}

/** Checks each write against those before it, and numbers the events of the ones that may go in. */
export function planCommit(
  writes: readonly Write[],
  lastPosition: number,
  storedRevision: (stream: string) => number,
): CommitPlan {
  const revisions = new Map<string, number>();
  const rows: EventRow[] = [];
  let position = lastPosition;

  const results = writes.map(({ stream, expected, events }): AppendResult => {
    let revision = revisions.get(stream) ?? storedRevision(stream);
    if (expected !== 'any' && expected !== revision) return { ok: false };

    for (const { type, data, metadata } of events) {
      rows.push({ position: ++position, stream, revision: ++revision, type, data, metadata });
    }
    revisions.set(stream, revision);
    return { ok: true, revision, position: formatPosition(position) };
  });

  return { rows, results };
}
