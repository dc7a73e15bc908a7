import { Readable } from 'node:stream';
import { paced } from '../store/pacing.ts';

const LONG_LIST = 1_000;
const ITEMS_A_PIECE = 100;
/** As deep as `data.exportProfile.timeline`. Looking further would slow every answer. */
const LEVELS = 3;

/** Plain data as a line of JSON. With a long list near the top, it is a stream of small pieces. */
export function jsonBody(value: object): string | Readable {
  if (!hasLongList(value, LEVELS)) return `${JSON.stringify(value)}\n`;
  return Readable.from(lineOf(value), { objectMode: false });
}

function hasLongList(value: unknown, levels: number): value is object {
  if (Array.isArray(value)) return value.length > LONG_LIST;
  if (levels === 0 || typeof value !== 'object' || value === null) return false;
  return Object.values(value).some((each) => hasLongList(each, levels - 1));
}

async function* lineOf(value: object): AsyncGenerator<string> {
  yield* piecesOf(value, LEVELS);
  yield '\n';
}

async function* piecesOf(value: unknown, levels: number): AsyncGenerator<string> {
  if (!hasLongList(value, levels)) {
    yield JSON.stringify(value);
  } else if (Array.isArray(value)) {
    for (let from = 0; from < value.length; from += ITEMS_A_PIECE) {
      const list = await paced(() => JSON.stringify(value.slice(from, from + ITEMS_A_PIECE)));
      yield (from === 0 ? '[' : ',') + list.slice(1, -1);
    }
    yield ']';
  } else {
    const entries = Object.entries(value).filter(([, each]) => each !== undefined);
    for (const [index, [key, each]] of entries.entries()) {
      yield `${index === 0 ? '{' : ','}${JSON.stringify(key)}:`;
      yield* piecesOf(each, levels - 1);
    }
    yield '}';
  }
}
