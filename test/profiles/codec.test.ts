import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { combine, entriesIn, ledger, sum } from '../../src/domain/profile/cells.ts';
import { recordEngagement } from '../../src/domain/profile/engagement.ts';
import { BUILT_IN_FIELDS } from '../../src/domain/profile/fields.ts';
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

test('a long table is parsed only when it is read, and keeps what is then added to it', () => {
  const database = new ReadDatabase(':memory:');
  const parse = vi.spyOn(database, 'parse');
  const codec = profileCodec(database);
  const again = (profile) => codec.decode(codec.encode(profile));
  const mail = (n: number) => ledger('email', ledger(`mail "${n}"`, sum(1, n)));

  const original = emptyProfile(3, 'id');
  for (let n = 0; n < 100; n++) combine(original.facts, 'mails', mail(n), 10);
  const stored = again(again(original));
  expect(parse).not.toHaveBeenCalled();

  for (const { facts } of [original, stored]) combine(facts, 'mails', mail(7), 10);
  expect(again(stored)).toEqual(original);
});

test('a profile stops growing with its sessions, in whatever order they come', () => {
  const visitsAfter = (sessions: number[]) => {
    const profile = emptyProfile(0, 'id');
    for (const n of sessions) {
      const view = { type: 'view', time: n, attributes: { sessionId: `s${n}` } };
      recordEngagement(view, (name, cell) => combine(profile.facts, name, cell, 10));
    }
    expect(entriesIn(profile.facts.get('sessions')).size).toBeLessThan(7_000);
    return BUILT_IN_FIELDS.get('visitCount').read(profile);
  };
  const upTo = (length: number) => Array.from({ length }, (_, n) => n);

  expect(visitsAfter([...upTo(4_999), ...upTo(4_999)])).toBe(4_999);
  expect([visitsAfter(upTo(9_000)), visitsAfter(upTo(9_000).reverse())]).toEqual([5_000, 5_000]);
});
