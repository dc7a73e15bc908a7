// What becomes of the traits that an unproven browser gave, once the person is known better.
import type { Json } from '../common/json.ts';
import { type Cell, type Cells, latest, type Stamp } from './cells.ts';
import { isBrowsingTrait } from './standing.ts';
import { DESCRIBED, traitCell } from './traits.ts';

export const CONTACT_TRAITS = ['phone', 'cell'];

const TRAIT_PREFIX = traitCell('');
/** Taken from a cell's time, it puts the cell below any that a trusted source gives. */
const DEMOTION_MS = 2 ** 51;

type TraitCell = Extract<Cell, { order: string }>;

export function describedCell(trait: Json, { at, order }: Stamp, isOutranked: boolean): Cell {
  return latest(trait, { at: isOutranked ? at - DEMOTION_MS : at, order: order + DESCRIBED });
}

export function personalTraits(facts: Cells): [name: string, cell: TraitCell][] {
  const traits: [string, TraitCell][] = [];
  for (const [cellName, cell] of facts) {
    if (!cellName.startsWith(TRAIT_PREFIX) || !('order' in cell)) continue;
    const name = cellName.slice(TRAIT_PREFIX.length);
    if (!isBrowsingTrait(name)) traits.push([name, cell]);
  }
  return traits;
}

/** Lets go of describers' phone numbers, and demotes the rest. Answers whether there were any. */
export function outrankDescribed(facts: Cells): boolean {
  const described = personalTraits(facts).filter(
    ([, { at, order }]) => order.endsWith(DESCRIBED) && at > -DEMOTION_MS / 2,
  );
  for (const [name, cell] of described) {
    if (CONTACT_TRAITS.includes(name)) facts.delete(traitCell(name));
    else cell.at -= DEMOTION_MS;
  }
  return described.length > 0;
}

/** Whether a field is a trait of the person that no unproven browser gave. */
export function isTrustedTrait(facts: Cells, name: string): boolean {
  const cell = facts.get(traitCell(name));
  return (
    cell !== undefined &&
    'order' in cell &&
    !cell.order.endsWith(DESCRIBED) &&
    !isBrowsingTrait(name)
  );
}
