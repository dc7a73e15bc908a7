// Reading and writing profiles is the largest cost of an event, so their cells are packed into one
// flat list: a name, a header, and a value. Many cells share a time, and a long number is slow to
// write and read, so each time is listed once. A long table, such as years of mail, stays text until
// it is read, since most events do not concern it. They do concern a person's habits.
import type { Json } from '../../domain/common/json.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Cell, Cells } from '../../domain/profile/cells.ts';
import { HABITS } from '../../domain/profile/habits.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { ReadDatabase } from '../database.ts';
import type { Codec } from '../table.ts';

const OPS = ['sum', 'min', 'max', 'latest', 'earliest', 'table', 'ledger', 'recent'] as const;

const OP_NUMBERS = new Map(OPS.map((op, number) => [op, number]));

/** A header is an index into `OPS`, plus any of these flags, plus its time's place in the list. */
const OP_BITS = 7;
const NEW_ORDER = 8;
const VALUE_IS_TIME = 16;
const TIME_SHIFT = 5;

const LONG_TABLE = 64;

/** The text of each long table that nobody has read, and so nobody has changed. */
const unread = new WeakMap<Cell, string>();

type Packed = [tokens: readonly Json[], times: readonly Instant[]];
type Parse = (text: string) => Packed;

/** Numbers for the names of a profile's own cells. Keys within a cell are personal, and get none. */
class CellNames {
  private readonly names: string[];
  private readonly numbers: Map<string, number>;

  constructor(private readonly database: ReadDatabase) {
    this.names = database.load('cellNames') ?? [];
    this.numbers = new Map(this.names.map((name, number) => [name, number]));
  }

  nameOf(number: number): string {
    return this.names[number] as string;
  }

  numberOf(name: string): number {
    const known = this.numbers.get(name);
    if (known !== undefined) return known;

    const number = this.names.push(name) - 1;
    this.numbers.set(name, number);
    this.database.save('cellNames', this.names);
    return number;
  }
}

class Packer {
  private readonly tokens: Json[] = [];
  private readonly times: Instant[] = [];
  private readonly places = new Map<Instant, number>();
  private lastPlace = 0;
  private order = '';

  pack(cells: Cells, names?: CellNames): Packed {
    this.packCells(cells, names);
    return [this.tokens, this.times];
  }

  private packCells(cells: Cells, names?: CellNames): void {
    this.tokens.push(cells.size);
    cells.forEach((cell, name) => {
      this.tokens.push(names ? names.numberOf(name) : name);
      this.packCell(name, cell);
    });
  }

  private packCell(name: string, cell: Cell): void {
    const { tokens } = this;
    const header = (OP_NUMBERS.get(cell.op) ?? 0) | (this.placeOf(cell.at) << TIME_SHIFT);

    if ('entries' in cell) {
      tokens.push(header);
      const text = unread.get(cell);
      if (text !== undefined) tokens.push(text);
      else if (cell.entries.size < LONG_TABLE || HABITS.has(name)) this.packCells(cell.entries);
      else tokens.push(JSON.stringify(new Packer().pack(cell.entries)));
    } else if ('order' in cell && cell.order !== this.order) {
      this.order = cell.order;
      tokens.push(header | NEW_ORDER, cell.order, cell.value);
    } else if (cell.value === cell.at) tokens.push(header | VALUE_IS_TIME);
    else tokens.push(header, cell.value);
  }

  private placeOf(time: Instant): number {
    if (this.times[this.lastPlace] === time) return this.lastPlace;

    let place = this.places.get(time);
    if (place === undefined) {
      place = this.times.push(time) - 1;
      this.places.set(time, place);
    }
    this.lastPlace = place;
    return place;
  }
}

class Unpacker {
  private next = 0;
  private order = '';

  private readonly tokens: Packed[0];
  private readonly times: Packed[1];

  constructor(
    packed: Packed,
    private readonly parse: Parse,
  ) {
    [this.tokens, this.times] = packed;
  }

  unpack(names?: CellNames): Cells {
    const cells: Cells = new Map();
    for (let left = this.take<number>(); left > 0; left--) {
      const name = names ? names.nameOf(this.take()) : this.take<string>();
      cells.set(name, this.unpackCell());
    }
    return cells;
  }

  private unpackCell(): Cell {
    const header = this.take<number>();
    if (header & NEW_ORDER) this.order = this.take();
    const at = this.times[header >> TIME_SHIFT] as Instant;

    const op = OPS[header & OP_BITS] as Cell['op'];
    if (op === 'table' || op === 'ledger' || op === 'recent') {
      const isLong = typeof this.tokens[this.next] === 'string';
      return isLong
        ? longTable(op, at, this.take(), this.parse)
        : { op, at, entries: this.unpack() };
    }
    const value = header & VALUE_IS_TIME ? at : this.take();
    if (op === 'latest' || op === 'earliest') return { op, at, order: this.order, value };
    return { op, at, value: value as number };
  }

  private take<Token extends Json>(): Token {
    return this.tokens[this.next++] as Token;
  }
}

function longTable(op: 'table' | 'ledger' | 'recent', at: Instant, text: string, parse: Parse) {
  let entries: Cells | undefined;
  const cell: Cell = {
    op,
    at,
    get entries() {
      entries ??= new Unpacker(parse(text), parse).unpack();
      unread.delete(cell);
      return entries;
    },
  };
  unread.set(cell, text);
  return cell;
}

export function profileCodec(database: ReadDatabase): Codec<Profile> {
  const names = new CellNames(database);
  const parse: Parse = (text) => database.parse(text);

  return {
    encode(profile) {
      return JSON.stringify({ ...profile, facts: new Packer().pack(profile.facts, names) });
    },
    decode(json: string) {
      const profile = JSON.parse(json);
      profile.facts = new Unpacker(profile.facts, parse).unpack(names);
      return profile;
    },
  };
}
