import type { JsonObject } from '../domain/common/json.ts';
import { type FilePlan, readEvents } from './events.ts';

export interface Batch {
  readonly events: JsonObject[];
  /** The line that each event came from. */
  readonly lines: number[];
  /** Rows that were refused before sending. */
  readonly problems: RefusedRow[];
  /** Rows of the file up to the end of this batch. */
  rowsRead: number;
}

const EVENTS_MAX = 1_000;
const BYTES_MAX = 2 * 1024 * 1024;

/** Cuts between rows, so that the events of one row arrive together. */
export async function* batchesOf(plan: FilePlan): AsyncGenerator<Batch, void> {
  let batch: Batch = { events: [], lines: [], problems: [], rowsRead: 0 };
  let bytes = 0;

  for await (const row of readEvents(plan)) {
    const events = 'events' in row ? row.events : [];
    const rowBytes = Buffer.byteLength(JSON.stringify(events));

    const count = batch.events.length + batch.problems.length + events.length;
    if (count > EVENTS_MAX || bytes + rowBytes > BYTES_MAX) {
      yield batch;
      batch = { events: [], lines: [], problems: [], rowsRead: batch.rowsRead };
      bytes = 0;
    }

    batch.rowsRead++;
    if ('problem' in row) batch.problems.push(row);
    else if (rowBytes > BYTES_MAX) {
      // The server would turn down the whole request, and the good rows with it.
      batch.problems.push({ line: row.line, problem: `The row is over ${BYTES_MAX} bytes.` });
    } else {
      batch.events.push(...events);
      batch.lines.push(...events.map(() => row.line));
      bytes += rowBytes;
    }
  }
  yield batch;
}

export interface RefusedRow {
  readonly line: number;
  readonly problem: string;
}

/** The batch's refused rows in order, each once, with those that the server turned down. */
export function refusedRowsOf(
  { lines, problems }: Batch,
  rejected: readonly { index: number; reason: string }[],
): RefusedRow[] {
  const turnedDown = rejected.map(({ index, reason }) => ({
    line: lines[index] ?? 0,
    problem: reason,
  }));
  // A row's events are usually all refused for one reason.
  return [...problems, ...turnedDown]
    .sort((a, b) => a.line - b.line)
    .filter(({ line }, index, rows) => rows[index - 1]?.line !== line);
}
