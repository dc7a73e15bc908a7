import { hasBrowsersApart } from '../../domain/channel/push-subscriptions.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { ReadDatabase } from '../database.ts';
import type { ProfileChange } from '../profiles/people.ts';
import type { ReviewList } from './review-list.ts';

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS watched_views (row INTEGER PRIMARY KEY, look_at INTEGER);
  CREATE INDEX IF NOT EXISTS watched_views_by_time ON watched_views (look_at)
    WHERE look_at IS NOT NULL`;

/**
 * Lists for review the people whose unproven browsers get push messages of their own. Membership
 * does not follow a browser's view, so they are listed at each event, edit and time that may move it.
 */
export class WatchedViews {
  private readonly statements;

  constructor(
    { sql }: ReadDatabase,
    private readonly reviews: ReviewList,
  ) {
    sql.exec(SCHEMA);
    this.statements = {
      put: sql.prepare('INSERT OR REPLACE INTO watched_views VALUES (?, ?)'),
      remove: sql.prepare('DELETE FROM watched_views WHERE row = ?'),
      all: sql.prepare<[], number>('SELECT row FROM watched_views').pluck(),
      next: sql
        .prepare<[], Instant | null>(
          'SELECT min(look_at) FROM watched_views WHERE look_at IS NOT NULL',
        )
        .pluck(),
      due: sql
        .prepare<[Instant], number>('SELECT row FROM watched_views WHERE look_at <= ?')
        .pluck(),
    };
  }

  profilesChanged(changes: readonly ProfileChange[], isAnyOpen: () => boolean): void {
    for (const { profile, isRemoved } of changes) {
      if (!hasBrowsersApart(profile)) continue;
      if (isRemoved) this.statements.remove.run(profile.row);
      else {
        this.lookAgainAt(profile.row, undefined);
        if (isAnyOpen()) this.reviews.add(profile.row);
      }
    }
  }

  lookAgainAt(row: number, time: Instant | undefined): void {
    this.statements.put.run(row, time ?? null);
  }

  rows(): number[] {
    return this.statements.all.all();
  }

  listAll(): void {
    const rows = this.rows();
    if (rows.length > 0) this.reviews.addAll(rows);
  }

  nextLookAt(): Instant | undefined {
    return this.statements.next.get() ?? undefined;
  }

  listDue(now: Instant): void {
    for (const row of this.statements.due.all(now)) {
      this.lookAgainAt(row, undefined);
      this.reviews.add(row);
    }
  }
}
