import { RoaringBitmap32, roaringLibraryInitialize } from 'roaring-wasm';
import { beforeAll, expect, test } from 'vitest';
import { Random } from '../../bench/support/random.ts';
import { ReadDatabase } from '../../src/projections/database.ts';
import { MemberStore } from '../../src/projections/membership/member-store.ts';

const IDS = ['a', 'b', 'c'];
const ROWS = 3_000;

beforeAll(() => roaringLibraryInitialize());

function contentsOf({ sets, timers }: MemberStore) {
  const times = Array.from({ length: ROWS }, (_, row) => timers.get(row));
  return [...IDS.map((id) => sets.of(id).toArray()), times].map(String);
}

test('members and timers come back at any point of a lap, and the journal stays short', () => {
  const database = new ReadDatabase(':memory:');
  const store = new MemberStore(database, 5_000);
  const random = new Random(5);
  // Nothing touches these again, so they outlive their journal entries.
  store.setMember('a', 90_000, true);
  store.setTimer(90_000, 0);

  for (let round = 0; round < 20; round++) {
    for (let change = 0; change < 1_100; change++) {
      store.setMember(random.pick(IDS), random.below(ROWS), random.chance(0.5));
      store.setTimer(random.below(ROWS), random.chance(0.1) ? undefined : 1 + random.below(1e6));
    }
    if (round % 3 === 1) store.drop('c');
    if (round % 4 === 2) store.setMembers('b', new RoaringBitmap32([round, 50_000]));
    if (round === 4) store.setMember('c', 7, true);
    database.commit(undefined);

    const reopened = new MemberStore(database);
    expect(contentsOf(reopened)).toEqual(contentsOf(store));
    expect(reopened.timers.firstDue(0)).toBe(90_000);
  }
  const entries = database.sql.prepare('SELECT count(*) FROM member_changes').pluck().get();
  expect(entries).toBeLessThanOrEqual(105);
});
