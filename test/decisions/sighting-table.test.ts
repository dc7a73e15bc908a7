import { expect, test } from 'vitest';
import { ReadDatabase } from '../../src/projections/database.ts';
import { SightingTable } from '../../src/projections/items/sighting-table.ts';

const sightingOf = (sku: string) => ({ sku, description: '{}', week: 1, weight: 2 });

test("a stream's sightings are taken from every run, also after a restart", () => {
  const database = new ReadDatabase(':memory:');
  const before = new SightingTable(database, 2);
  for (const sku of ['a', 'b', 'c']) {
    before.add('ana', sightingOf(sku));
    before.add('ben', sightingOf(sku));
  }
  database.commit(undefined);

  const table = new SightingTable(database, 2);
  table.add('ana', sightingOf('d'));

  expect(table.take('ana')).toEqual(['a', 'b', 'c', 'd'].map(sightingOf));
  expect(table.take('ana')).toEqual([]);
  expect(table.take('ben')).toHaveLength(3);
});
