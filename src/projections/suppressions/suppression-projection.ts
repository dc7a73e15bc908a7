import { setImmediate as nextTurn } from 'node:timers/promises';
import { sameJson } from '../../domain/common/json.ts';
import type { Instant } from '../../domain/common/time.ts';
import { CONSENT } from '../../domain/profile/consent.ts';
import { IDENTITY } from '../../domain/profile/fields.ts';
import type { Reason } from '../../domain/suppression/reasons.ts';
import {
  type SuppressedAddress,
  suppressedAddressesOf,
} from '../../domain/suppression/suppression.ts';
import type { ReadDatabase } from '../database.ts';
import type { ProfileProjection } from '../profiles/profile-projection.ts';
import type { Projection } from '../projection.ts';

const FILL_ROWS = 200;
const SEARCH_ROWS = 20_000;
const NEWEST_FIRST = 'ORDER BY at DESC, id DESC LIMIT @limit';

/** A place in the list, which has the newest first. */
export interface Place {
  readonly at: Instant;
  readonly id: number;
}

export const TOP: Place = { at: Number.MAX_SAFE_INTEGER, id: 0 };

export interface Listed extends SuppressedAddress, Place {
  readonly row: number;
}

export interface Selection {
  readonly reason: Reason | null;
  readonly after: Place;
  readonly limit: number;
}

function prepare({ sql }: ReadDatabase) {
  sql.exec(`
    CREATE TABLE IF NOT EXISTS suppressions (
      id INTEGER PRIMARY KEY, row INTEGER, address TEXT, reason TEXT, at INTEGER
    );
    CREATE INDEX IF NOT EXISTS suppressions_of_row ON suppressions (row);
    CREATE INDEX IF NOT EXISTS suppressions_by_time ON suppressions (at);
    CREATE INDEX IF NOT EXISTS suppressions_by_reason ON suppressions (reason, at)`);

  // Asked as one comparison, SQLite would read through all the rows that share the cursor's time.
  const page = (condition: string) =>
    sql.prepare<[object], Listed>(`
      SELECT * FROM suppressions WHERE ${condition} AND at = @at AND id < @id UNION ALL
      SELECT * FROM suppressions WHERE ${condition} AND at < @at ${NEWEST_FIRST}`);
  const matches = `id >= @from AND id < @from + ${SEARCH_ROWS} AND instr(address, @text) > 0
    AND reason = coalesce(@reason, reason)`;

  return {
    ofRow: sql.prepare<[number], SuppressedAddress>(
      'SELECT address, reason, at FROM suppressions WHERE row = ? ORDER BY id',
    ),
    add: sql.prepare('INSERT INTO suppressions VALUES (NULL, ?, ?, ?, ?)'),
    remove: sql.prepare('DELETE FROM suppressions WHERE row = ?'),
    lastId: sql.prepare<[], number | null>('SELECT max(id) FROM suppressions').pluck(),
    all: page('TRUE'),
    ofReason: page('reason = @reason'),
    matching: sql.prepare<[object], Listed>(`SELECT * FROM suppressions NOT INDEXED
      WHERE ${matches} AND (at, id) < (@at, @id) ${NEWEST_FIRST}`),
    countMatching: sql
      .prepare<[object], number>(`SELECT count(*) FROM suppressions NOT INDEXED WHERE ${matches}`)
      .pluck(),
  };
}

/** An index of the addresses that the profiles' consent closes. It fills itself from the profiles. */
export class SuppressionProjection implements Projection {
  readonly counts: Partial<Record<Reason, number>>;
  private readonly statements: ReturnType<typeof prepare>;
  /** The rows below it were there before this model, and are still to be read. */
  private unfilledRows: number;

  constructor(
    private readonly database: ReadDatabase,
    private readonly profiles: Pick<ProfileProjection, 'people' | 'changed'>,
  ) {
    this.statements = prepare(database);
    this.counts = database.load('suppressionCounts') ?? {};
    this.unfilledRows = database.load('suppressionsUnfilled') ?? profiles.people.rowCount;
    database.beforeCommit(() => {
      database.save('suppressionCounts', this.counts);
      database.save('suppressionsUnfilled', this.unfilledRows);
    });
  }

  settle(): void {
    for (const { profile, inputs, isNew, isRemoved } of this.profiles.changed) {
      if (isRemoved) this.list(profile.row, []);
      else if (!inputs || inputs.has(CONSENT) || inputs.has(IDENTITY)) {
        this.list(profile.row, suppressedAddressesOf(profile), isNew);
      }
    }
  }

  /** Resolves once the people from before this model are in it. */
  async filled(): Promise<void> {
    while (this.unfilledRows > 0) {
      const from = Math.max(0, this.unfilledRows - FILL_ROWS);
      for (const profile of this.profiles.people.between(from, this.unfilledRows)) {
        this.list(profile.row, suppressedAddressesOf(profile));
      }
      this.unfilledRows = from;
      this.database.commitRequests.emit();
      await nextTurn();
    }
  }

  page({ reason, after, limit }: Selection): Listed[] {
    const { all, ofReason } = this.statements;
    return (reason ? ofReason : all).all({ at: after.at, id: after.id, reason, limit });
  }

  /** It reads every address, a slice at a time, so that other requests get a turn. */
  async search(text: string, { reason, after, limit }: Selection) {
    const { lastId, matching, countMatching } = this.statements;
    let rows: Listed[] = [];
    let count = 0;
    for (let from = 0; from <= (lastId.get() ?? 0); from += SEARCH_ROWS) {
      const slice = { from, text, reason, limit, ...after };
      const found = countMatching.get(slice) ?? 0;
      if (found > 0) rows.push(...matching.all(slice));
      rows = rows.sort((a, b) => b.at - a.at || b.id - a.id).slice(0, limit);
      count += found;
      await nextTurn();
    }
    return { rows, count };
  }

  private list(row: number, entries: readonly SuppressedAddress[], isNew = false): void {
    const listed = isNew ? [] : this.statements.ofRow.all(row);
    if (sameJson(listed, entries)) return;

    this.statements.remove.run(row);
    for (const { reason } of listed) this.counts[reason] = (this.counts[reason] ?? 0) - 1;
    for (const { address, reason, at } of entries) {
      this.statements.add.run(row, address, reason, at);
      this.counts[reason] = (this.counts[reason] ?? 0) + 1;
    }
  }
}
