// Reading and writing profiles is the largest cost of an event, so their cells are packed into one
// flat list: a name, a header, and only what differs from the cell before.
import type { Json } from '../../domain/common/json.ts';
import type { Cell, Cells } from '../../domain/profile/cells.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { ReadDatabase } from '../database.ts';
import type { Codec } from '../table.ts';

const OPS = ['sum', 'min', 'max', 'latest', 'earliest', 'table', 'ledger'] as const;

/** A header is an index into `OPS`, plus any of these. */
const OP_BITS = 7;
const NEW_TIME = 8;
const NEW_ORDER = 16;
const VALUE_IS_TIME = 32;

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
  readonly tokens: Json[] = [];
  private at = 0;
  private order = '';

  pack(cells: Cells, names?: CellNames): void {
    this.tokens.push(cells.size);
    for (const [name, cell] of cells) {
      this.tokens.push(names ? names.numberOf(name) : name);
      this.packCell(cell);
    }
  }

  private packCell(cell: Cell): void {
    const { tokens } = this;
    const order = 'order' in cell ? cell.order : this.order;
    const header =
      OPS.indexOf(cell.op) |
      (cell.at === this.at ? 0 : NEW_TIME) |
      (order === this.order ? 0 : NEW_ORDER) |
      ('value' in cell && cell.value === cell.at ? VALUE_IS_TIME : 0);
    this.at = cell.at;
    this.order = order;

    tokens.push(header);
    if (header & NEW_TIME) tokens.push(cell.at);
    if (header & NEW_ORDER) tokens.push(order);
    if ('entries' in cell) this.pack(cell.entries);
    else if (!(header & VALUE_IS_TIME)) tokens.push(cell.value);
  }
}

class Unpacker {
  private next = 0;
  private at = 0;
  private order = '';

  constructor(private readonly tokens: readonly Json[]) {}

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
    if (header & NEW_TIME) this.at = this.take();
    if (header & NEW_ORDER) this.order = this.take();
    const { at, order } = this;

    const op = OPS[header & OP_BITS] as Cell['op'];
    if (op === 'table' || op === 'ledger') return { op, at, entries: this.unpack() };
    const value = header & VALUE_IS_TIME ? at : this.take();
    if (op === 'latest' || op === 'earliest') return { op, at, order, value };
    return { op, at, value: value as number };
  }

  private take<Token extends Json>(): Token {
    return this.tokens[this.next++] as Token;
  }
}

export function profileCodec(database: ReadDatabase): Codec<Profile> {
  const names = new CellNames(database);

  return {
    encode(profile) {
      const packer = new Packer();
      packer.pack(profile.facts, names);
      return JSON.stringify({ ...profile, facts: packer.tokens });
    },
    decode(json: string) {
      const profile = JSON.parse(json);
      profile.facts = new Unpacker(profile.facts).unpack(names);
      return profile;
    },
  };
}
