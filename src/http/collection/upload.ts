import { createHash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Json, JsonObject } from '../../domain/common/json.ts';
import { badInput, limitExceeded, Refusal } from '../../domain/common/refusal.ts';
import { obviousPath } from '../../files/column-names.ts';
import { optsOutUnasked } from '../../files/consent/columns.ts';
import { bestOf, delimitedReadings, type Layout } from '../../files/formats/delimited.ts';
import { jsonTable } from '../../files/formats/json.ts';
import { sampleOf, type Text, textOf } from '../../files/formats/text.ts';
import { EMAIL_CONSENT, isIdentifierPath, nest, STANDARD_PATHS } from '../../files/paths.ts';
import { Column } from '../../files/survey.ts';
import { badFile, type ReadContext } from '../../files/table.ts';

export interface UploadOptions extends Layout {
  /** The most that may be read without a record coming to its end. */
  readonly recordBytesMax: number;
  /** With this, records get ids. It is all that decides their meaning, apart from the body. */
  readonly settings?: string;
}

const RUN_RECORDS = 1_000;
const CELLS_A_TURN = 5_000;
const ID_LENGTH = 22;

const CONTEXT: ReadContext = {
  // An event's own lists, such as `items`, must not be taken for the list of events.
  isKnownColumn: (name) => isIdentifierPath(obviousPath(name, true)),
  isIdentifier: (name) => isIdentifierPath(obviousPath(name, true)),
  note: () => {},
};

/** The records of a JSON list, JSON Lines or CSV as they arrive, or why one cannot be read. */
export async function* readUpload(
  body: AsyncIterable<Buffer>,
  options: UploadOptions,
): AsyncIterable<JsonObject | Refusal> {
  let unfinishedBytes = 0;
  async function* bytes() {
    for await (const chunk of body) {
      unfinishedBytes += chunk.length;
      if (unfinishedBytes > options.recordBytesMax) {
        throw limitExceeded('bodyBytes', `A record has at most ${options.recordBytesMax} bytes.`);
      }
      yield chunk;
      await nextTurn();
    }
  }

  const { sample, text } = await peek(textOf({ name: 'body', bytes }, CONTEXT));
  if (sample.trim() === '') throw badInput('body', 'The body is empty. Send JSON or CSV.');

  const json = options.headers ? undefined : jsonTable(text, sample, CONTEXT);
  const table = json ?? bestOf(delimitedReadings(text, sample, CONTEXT, options)).table;
  async function* records() {
    let cellCount = 0;
    for await (const row of table.rows()) {
      unfinishedBytes = 0;
      // A few compressed bytes can hold seconds of work, and other requests must get their turns.
      cellCount += 'cells' in row ? row.cells.size : 1;
      if (cellCount >= CELLS_A_TURN) {
        cellCount = 0;
        await nextTurn();
      }
      if ('problem' in row) yield badFile(row.problem);
      else yield recordOf(new Map(json ? row.cells : [...row.cells].map(typed)));
    }
  }
  const { settings } = options;
  yield* settings === undefined ? records() : withIds(records(), table.format + settings);
}

/** A record about a person is read for consent as a file's row is. */
function recordOf(cells: Map<string, Json>): JsonObject | Refusal {
  if ((cells.get('event') ?? cells.get('_e') ?? 'identify') !== 'identify') return nest(cells);

  try {
    return nest(optsOutUnasked(cells) ? cells.set(EMAIL_CONSENT, false) : cells);
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/**
 * Makes the same upload twice one upload. A record's id covers all that was sent up to the end of
 * its run, so that the body need not be held.
 */
async function* withIds(
  records: AsyncIterable<JsonObject | Refusal>,
  settings: string,
): AsyncIterable<JsonObject | Refusal> {
  const sent = createHash('sha256').update(settings);
  const run: (JsonObject | Refusal)[] = [];

  function identified() {
    const id = sent.copy().digest('base64url').slice(0, ID_LENGTH);
    return run
      .splice(0)
      .map((record, index) =>
        record instanceof Refusal || record.messageId
          ? record
          : { ...record, messageId: `${id}.${index}` },
      );
  }

  for await (const record of records) {
    sent.update(JSON.stringify(record));
    if (run.push(record) === RUN_RECORDS) yield* identified();
  }
  yield* identified();
}

/** Reads the start of a text that can be read only once, and gives the whole of it again. */
async function peek(once: Text): Promise<{ sample: string; text: Text }> {
  const rest = once()[Symbol.asyncIterator]();
  const start: string[] = [];

  async function* more(keep: boolean) {
    for (let next = await rest.next(); !next.done; next = await rest.next()) {
      if (keep) start.push(next.value);
      yield next.value;
    }
  }
  async function* text() {
    yield* start.splice(0);
    yield* more(false);
  }
  return { sample: await sampleOf(() => more(true)), text };
}

/** CSV has no types, and an upload is read only once, so each cell of your own is judged alone. */
function typed([name, cell]: [string, Json]): [string, Json] {
  if (STANDARD_PATHS.has(obviousPath(name, true) ?? name)) return [name, cell];

  const column = new Column(name);
  column.add(cell, 0);
  const isPlainNumber = column.type === 'number' && /^-?\d+(\.\d+)?$/.test(String(cell));
  if (isPlainNumber) return [name, Number(cell)];
  return [name, /^(true|false)$/i.test(String(cell)) ? /^t/i.test(String(cell)) : cell];
}
