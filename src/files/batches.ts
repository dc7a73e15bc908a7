import type { JsonObject } from '../domain/common/json.ts';
import { optOutIn } from './consent/opt-outs.ts';
import { type RowEvents, readEvents } from './events.ts';
import type { FilePlan } from './file-plan.ts';

export interface Batch {
  readonly events: JsonObject[];
  /** The line that each event came from. */
  readonly lines: number[];
  /** Rows that were refused before sending. */
  readonly problems: RefusedRow[];
  readonly passedOver: RefusedRow[];
  /** Events that are left out as imported before. */
  repeats: number;
  /** Rows of the file up to the end of this batch. */
  rowsRead: number;
}

const EVENTS_MAX = 1_000;
const BYTES_MAX = 2 * 1024 * 1024;

export function emptyBatch(rowsRead: number): Batch {
  return { events: [], lines: [], problems: [], passedOver: [], repeats: 0, rowsRead };
}

/** Cuts between rows, so that the events of one row arrive together. */
export async function* batchesOf(plan: FilePlan): AsyncGenerator<Batch, void> {
  let batch = emptyBatch(0);
  let bytes = 0;

  for await (const row of readEvents(plan)) {
    const { line, events, problem, passedOver = [] } = withinSize(row);
    const rowBytes = Buffer.byteLength(JSON.stringify(events));

    const count = batch.events.length + batch.problems.length + batch.repeats + events.length;
    if (count > EVENTS_MAX || bytes + rowBytes > BYTES_MAX) {
      yield batch;
      batch = emptyBatch(batch.rowsRead);
      bytes = 0;
    }

    batch.rowsRead++;
    batch.repeats += row.repeats;
    if (problem) batch.problems.push({ line, problem });
    batch.passedOver.push(...passedOver.map((reason) => ({ line, problem: reason })));
    batch.events.push(...events);
    batch.lines.push(...events.map(() => line));
    bytes += rowBytes;
  }
  yield batch;
}

/** The server would turn down the whole request, and the good rows with it. */
function withinSize(row: RowEvents): RowEvents {
  if (Buffer.byteLength(JSON.stringify(row.events)) <= BYTES_MAX) return row;
  return { ...row, events: optOutsIn(row.events), problem: `The row is over ${BYTES_MAX} bytes.` };
}

function optOutsIn(events: readonly JsonObject[]): JsonObject[] {
  return events.map(optOutIn).filter((optOut) => optOut !== undefined);
}

interface Stored {
  readonly accepted: number;
  readonly duplicates: number;
  readonly rejected: readonly { index: number; reason: string }[];
}

/** Stores a batch, and then the opt-outs of the events that the server turned down. */
export async function storeBatch(batch: Batch, store: (events: JsonObject[]) => Promise<Stored>) {
  const { accepted, duplicates, rejected } = await store(batch.events);
  const optOuts = optOutsIn(rejected.flatMap(({ index }) => batch.events.slice(index, index + 1)));
  const kept = optOuts.length > 0 ? await store(optOuts) : { accepted: 0, duplicates: 0 };

  return {
    accepted: accepted + kept.accepted,
    duplicates: duplicates + kept.duplicates + batch.repeats,
    refused: refusedRowsOf(batch, rejected),
  };
}

export interface RefusedRow {
  readonly line: number;
  readonly problem: string;
}

/** The batch's refused rows in order, each once, with those that the server turned down. */
function refusedRowsOf({ lines, problems }: Batch, rejected: Stored['rejected']): RefusedRow[] {
  const turnedDown = rejected.map(({ index, reason }) => ({
    line: lines[index] ?? 0,
    problem: reason,
  }));
  // A row's events are usually all refused for one reason.
  return [...problems, ...turnedDown]
    .sort((a, b) => a.line - b.line)
    .filter(({ line }, index, rows) => rows[index - 1]?.line !== line);
}
