import type { Json } from '../../domain/common/json.ts';
import type { Cell, Cells } from '../../domain/profile/cells.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { Codec } from '../table.ts';

type PackedCell =
  | [name: string, op: 'sum' | 'min' | 'max', at: number, value: number]
  | [name: string, op: 'latest' | 'earliest', at: number, value: Json, order: string]
  | [name: string, op: 'table' | 'ledger', at: number, entries: PackedCell[]];

function pack(cells: Cells): PackedCell[] {
  const packed: PackedCell[] = [];
  for (const [name, cell] of cells) {
    if ('entries' in cell) packed.push([name, cell.op, cell.at, pack(cell.entries)]);
    else if ('order' in cell) packed.push([name, cell.op, cell.at, cell.value, cell.order]);
    else packed.push([name, cell.op, cell.at, cell.value]);
  }
  return packed;
}

function unpackCell(cell: PackedCell): Cell {
  switch (cell[1]) {
    case 'latest':
    case 'earliest':
      return { op: cell[1], at: cell[2], order: cell[4], value: cell[3] };
    case 'table':
    case 'ledger':
      return { op: cell[1], at: cell[2], entries: unpack(cell[3]) };
    default:
      return { op: cell[1], at: cell[2], value: cell[3] };
  }
}

function unpack(packed: readonly PackedCell[]): Cells {
  const cells: Cells = new Map();
  for (const cell of packed) cells.set(cell[0], unpackCell(cell));
  return cells;
}

export const PROFILE_CODEC: Codec<Profile> = {
  encode: (profile) => JSON.stringify({ ...profile, facts: pack(profile.facts) }),
  decode(json: string) {
    const profile = JSON.parse(json);
    profile.facts = unpack(profile.facts);
    return profile;
  },
};
