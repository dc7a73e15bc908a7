import type { Sighting } from '../../domain/recommendation/item.ts';
import type { ReadDatabase } from '../database.ts';

const SIGHTINGS_PER_RUN = 10_000;

function prepare({ sql }: ReadDatabase) {
  sql.exec(`CREATE TABLE IF NOT EXISTS item_sightings (
    run INTEGER, key TEXT, sku TEXT, description TEXT, week INTEGER, weight INTEGER,
    PRIMARY KEY (run, key, sku, description, week)
  ) WITHOUT ROWID`);

  return {
    add: sql.prepare(`INSERT INTO item_sightings VALUES (?, ?, ?, ?, ?, ?)
      ON CONFLICT DO UPDATE SET weight = weight + excluded.weight`),
    keys: sql
      .prepare<[number, number, string], string>(`SELECT DISTINCT key FROM item_sightings
        WHERE run = ? AND week >= ? AND sku IN (SELECT value FROM json_each(?))`)
      .pluck(),
    take: sql.prepare<[number, string], Sighting>(
      'DELETE FROM item_sightings WHERE run = ? AND key = ? RETURNING sku, description, week, weight',
    ),
  };
}

/**
 * Each stream's share of the items' counts. It is seldom read, so it is laid out for
 * writing: in runs by arrival, where one index on random keys would dirty a page for each event.
 */
export class SightingTable {
  private readonly statements: ReturnType<typeof prepare>;
  private count: number;

  constructor(
    database: ReadDatabase,
    private readonly perRun = SIGHTINGS_PER_RUN,
  ) {
    this.statements = prepare(database);
    this.count = database.load('sightingCount') ?? 0;
    database.beforeCommit(() => database.save('sightingCount', this.count));
  }

  add(key: string, { sku, description, week, weight }: Sighting): void {
    const run = Math.floor(this.count++ / this.perRun);
    this.statements.add.run(run, key, sku, description, week, weight);
  }

  /** A run at a time, so that other work can get in between. */
  *keysOf(skus: readonly string[], firstWeek: number): Iterable<string[]> {
    const wanted = JSON.stringify(skus);
    for (let run = 0; run * this.perRun < this.count; run++) {
      yield this.statements.keys.all(run, firstWeek, wanted);
    }
  }

  /** Answers with the stream's sightings, which are gone. */
  take(key: string): Sighting[] {
    const runs = Math.ceil(this.count / this.perRun);
    return Array.from({ length: runs }, (_, run) => this.statements.take.all(run, key)).flat();
  }
}
