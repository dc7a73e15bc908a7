import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { ReadDatabase } from '../../src/projections/database.ts';
import { DecisionTable } from '../../src/projections/decisions/decision-table.ts';
import { tempFolder } from '../history/support.ts';

test("a period's deliveries are each read once, though slices end among those of one moment", async () => {
  const database = new ReadDatabase(path.join(tempFolder(), 'models.db'));
  onTestFinished(() => database.close());
  const table = new DecisionTable(database);
  const all = Array.from({ length: 9_000 }, (_, person) => ({
    id: String(person),
    person,
    experienceId: 'news',
    campaignId: 'sale',
    at: person % 6,
    withheld: Number(person % 11 === 0),
  }));
  for (const record of all) {
    table.insert(record);
    if (record.person % 7 === 0) table.setCredits(record.id, [{}]);
  }

  const expected = all.filter(({ at, withheld }) => at >= 1 && at < 5 && !withheld);
  for (const key of ['experienceId', 'campaignId'] as const) {
    const slices: number[][] = [];
    for await (const { groups, records } of table.summaries(key, all[0][key], { from: 1, to: 5 })) {
      slices.push([
        ...groups.flatMap(({ people }) => people),
        ...records.map(({ person }) => person),
      ]);
    }
    expect(slices.length).toBeGreaterThan(2);
    expect(slices.flat().sort((a, b) => a - b)).toEqual(expected.map(({ person }) => person));
  }
});
