import fc from 'fast-check';
import { expect, test } from 'vitest';
import { emptyProfile } from '../../src/domain/profile/profile.ts';
import { ReadDatabase } from '../../src/projections/database.ts';
import { profileCodec } from '../../src/projections/profiles/profile-codec.ts';

// Few values, so that neighbouring cells often share a time or an order, and values equal times.
const number = fc.constantFrom(0, 1, 2.5, 1_800_000_000_000, -(2 ** 52) - 7);
const name = fc.constantFrom('', '0', '__proto__', '=plan', 'orders', 'a', 'b');
const value = fc.oneof(number, name, fc.constantFrom(null, false, { set: ['x'] }));

const { cells } = fc.letrec((tie) => ({
  cells: fc.array(fc.tuple(name, tie('cell')), { maxLength: 5 }).map((pairs) => new Map(pairs)),
  cell: fc.oneof(
    { maxDepth: 3 },
    fc.record({ op: fc.constantFrom('sum', 'min', 'max'), at: number, value: number }),
    fc.record({ op: fc.constantFrom('latest', 'earliest'), at: number, order: name, value }),
    fc.record({ op: fc.constantFrom('table', 'ledger'), at: number, entries: tie('cells') }),
  ),
}));

test('any profile reads back as it was written, also after a restart', () => {
  const database = new ReadDatabase(':memory:');
  const writer = profileCodec(database);

  const roundTrip = fc.property(cells, (facts) => {
    const profile = { ...emptyProfile(3, 'id'), facts };
    const stored = writer.encode(profile);
    expect(profileCodec(database).decode(stored)).toEqual(profile);
  });
  fc.assert(roundTrip, { seed: 1, numRuns: 500 });
});
