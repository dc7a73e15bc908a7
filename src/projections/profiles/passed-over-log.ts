import type { Instant } from '../../domain/common/time.ts';
import type { PassedOver } from '../../domain/profile/passed-over.ts';
import { currentIdentifier } from '../../domain/profile/profile.ts';
import type { ReadDatabase } from '../database.ts';
import type { ProfileChange } from './people.ts';

const RECENT_MAX = 200;

export interface Attempt extends PassedOver {
  readonly at: Instant;
  readonly source: string;
  readonly eventType: string;
  /** How many more fields it gave, which do not exist. */
  readonly newFieldCount: number;
  readonly profileId: string;
}

/** What public events have tried of late, and who is left with no address for want of proof. */
export class PassedOverLog {
  /** Newest first. */
  recent: readonly Attempt[];
  private readonly addRow;
  private readonly deleteRow;
  private readonly countRows;

  constructor(database: ReadDatabase) {
    const { sql } = database;
    sql.exec('CREATE TABLE IF NOT EXISTS without_address (row INTEGER PRIMARY KEY)');
    this.addRow = sql.prepare('INSERT OR IGNORE INTO without_address VALUES (?)');
    this.deleteRow = sql.prepare('DELETE FROM without_address WHERE row = ?');
    this.countRows = sql.prepare<[], number>('SELECT count(*) FROM without_address').pluck();

    this.recent = database.load('passedOver') ?? [];
    let saved = this.recent;
    database.beforeCommit(() => {
      if (this.recent !== saved) database.save('passedOver', this.recent);
      saved = this.recent;
    });
  }

  get peopleWithoutAddress(): number {
    return this.countRows.get() ?? 0;
  }

  add(attempt: Attempt): void {
    this.recent = [attempt, ...this.recent.slice(0, RECENT_MAX - 1)];
  }

  keepOnly(isKept: (attempt: Attempt) => boolean): void {
    this.recent = this.recent.filter(isKept);
  }

  profilesChanged(changes: readonly ProfileChange[]): void {
    for (const { profile, isRemoved } of changes) {
      if (!profile.hasUnprovenAddress) continue;
      if (isRemoved || currentIdentifier(profile, 'email')) this.deleteRow.run(profile.row);
      else this.addRow.run(profile.row);
    }
  }
}
