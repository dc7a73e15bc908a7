import { type Bitset, spreadRows } from '../../domain/rules/columns/bitset.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { inSlices } from '../../projections/slices.ts';
import type { MemberDeps } from './members.ts';
import { peopleAt } from './members.ts';

/** Up to `count` of these people, spread evenly from the oldest profile to the newest. */
export function sampleOf(app: MemberDeps, rows: Bitset, count: number): Promise<Person[]> {
  function* read() {
    const people: Person[] = [];
    for (const row of spreadRows(rows, count)) {
      people.push(...peopleAt(app, [row]));
      yield;
    }
    return people;
  }
  return inSlices(read());
}
