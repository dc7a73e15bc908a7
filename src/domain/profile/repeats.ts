// Much of what an event says, its person has said before. No rule or column needs a look for that.
import { type Cell, entriesIn } from './cells.ts';

/** Their fields read the keys alone. */
const SETS: ReadonlySet<string> = new Set([
  'domains',
  'paths',
  'channels',
  'categories',
  'sessions',
]);

/** Whether adding `cell` to `held` leaves every field as it is. It can only say yes for sure. */
export function changesNoField(
  name: string,
  held: Cell | undefined,
  cell: Cell,
  valuesMax: number,
): boolean {
  if (held === undefined) return false;
  if (held.op === 'min' && cell.op === 'min')
    return name === 'firstSeen' && cell.value >= held.value;
  if (!SETS.has(name)) return false;

  // Past the limit, the times of the items decide which of them are shown.
  const items = entriesIn(held);
  if (items.size > valuesMax) return false;
  for (const item of entriesIn(cell).keys()) if (!items.has(item)) return false;
  return true;
}
