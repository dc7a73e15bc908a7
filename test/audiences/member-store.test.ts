import { roaringLibraryInitialize } from 'roaring-wasm';
import { beforeAll, expect, test } from 'vitest';
import { ReadDatabase } from '../../src/projections/database.ts';
import { MemberStore } from '../../src/projections/membership/member-store.ts';
import { NEVER } from '../../src/projections/timers.ts';

beforeAll(() => roaringLibraryInitialize());

test('members and timers come back from a snapshot and the changes after it', () => {
  const database = new ReadDatabase(':memory:');
  const count = (table: string) =>
    database.sql.prepare(`SELECT count(*) FROM ${table}`).pluck().get();
  const store = new MemberStore(database);

  for (let row = 0; row < 600_000; row++) store.setMember('many', row, true);
  store.setTimer(5, 1_000);
  store.setTimer(9_000, 2_000);
  database.commit(undefined);
  store.setMember('many', 0, false);
  store.setMember('few', 0, true);
  store.setTimer(5);
  database.commit(undefined);
  expect([count('members'), count('member_changes')]).toEqual([1, 1]);

  const { sets, timers } = new MemberStore(database);
  expect([sets.of('many').size, sets.of('many').has(0), sets.of('few').toArray()]).toEqual([
    599_999,
    false,
    [0],
  ]);
  expect([timers.get(5), timers.firstDue(1_999), timers.firstDue(2_000)]).toEqual([
    NEVER,
    undefined,
    9_000,
  ]);
});
