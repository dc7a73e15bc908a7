import type { Instant } from '../../domain/common/time.ts';
import type { Placement } from '../../domain/decision/events.ts';
import type { Erasure } from '../../domain/identity/erasure.ts';
import type { Period } from '../../domain/results/period.ts';
import type { Place } from '../../domain/results/totals.ts';
import type { ReadDatabase } from '../database.ts';
import { ownersErasedBy } from './decision-table.ts';

function prepare({ sql }: ReadDatabase) {
  sql.exec(`
    CREATE TABLE IF NOT EXISTS bounces (
      id TEXT PRIMARY KEY, owner TEXT, experienceId TEXT, stageId TEXT, campaignId TEXT, at INTEGER
    );
    CREATE INDEX IF NOT EXISTS bounces_by_owner ON bounces (owner);
    CREATE INDEX IF NOT EXISTS bounces_by_experience ON bounces (experienceId, at);
    CREATE INDEX IF NOT EXISTS bounces_by_stage ON bounces (stageId, at);
    CREATE INDEX IF NOT EXISTS bounces_by_campaign ON bounces (campaignId, at)`);

  // A send that was reopened may have been delivered after all.
  const count = (key: keyof Place) =>
    sql
      .prepare<[string, Instant, Instant], number>(`SELECT count(*) FROM bounces
        WHERE ${key} = ? AND at >= ? AND at < ?
          AND NOT EXISTS (SELECT 1 FROM decisions WHERE decisions.id = bounces.id)`)
      .pluck();

  return {
    insert: sql.prepare('INSERT OR IGNORE INTO bounces VALUES (?, ?, ?, ?, ?, ?)'),
    remove: sql.prepare('DELETE FROM bounces WHERE owner BETWEEN ? AND ?'),
    experienceId: count('experienceId'),
    stageId: count('stageId'),
    campaignId: count('campaignId'),
  };
}

/** The mails that bounced as they were sent. They have no delivery to note that on. */
export class BounceTable {
  private readonly statements: ReturnType<typeof prepare>;

  constructor(database: ReadDatabase) {
    this.statements = prepare(database);
  }

  insert(placement: Placement, owner: string, at: Instant): void {
    const { decisionId, experienceId, stageId = null, campaignId = null } = placement;
    this.statements.insert.run(decisionId, owner, experienceId, stageId, campaignId, at);
  }

  count(key: keyof Place, id: string, { from, to }: Period): number {
    return this.statements[key].get(id, from, to) ?? 0;
  }

  erase(erasure: Erasure): void {
    for (const range of ownersErasedBy(erasure)) this.statements.remove.run(...range);
  }
}
