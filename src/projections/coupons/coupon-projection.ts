import {
  availableIn,
  NO_STOCK,
  nextOf,
  remainingIn,
  type Stock,
} from '../../domain/coupon/stock.ts';
import { isEvent } from '../../domain/log/events.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import type { Projection } from '../projection.ts';

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS coupon_codes (
    pool INTEGER, place INTEGER, code TEXT COLLATE NOCASE UNIQUE, PRIMARY KEY (pool, place)
  ) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS coupons_taken (
    taker TEXT, poolId TEXT, slug TEXT, code TEXT, PRIMARY KEY (taker, poolId)
  ) WITHOUT ROWID`;

export interface TakenCoupon {
  readonly poolId: string;
  /** What the message called the pool. */
  readonly slug: string;
  readonly code: string;
}

interface Line extends Stock {
  /** Stands for the pool's id beside each code. */
  readonly number: number;
  readonly isDeleted?: true;
}

function prepare({ sql }: ReadDatabase) {
  sql.exec(SCHEMA);

  return {
    add: sql.prepare('REPLACE INTO coupon_codes VALUES (?, ?, ?)'),
    find: sql.prepare<[string], { pool: number; place: number }>(
      'SELECT pool, place FROM coupon_codes WHERE code = ?',
    ),
    take: sql.prepare(`INSERT OR IGNORE INTO coupons_taken
      SELECT ?, ?, ?, code FROM coupon_codes WHERE pool = ? AND place = ?`),
    taken: sql.prepare<[string], TakenCoupon>(
      'SELECT poolId, slug, code FROM coupons_taken WHERE taker = ?',
    ),
  };
}

/** Each pool's line of codes, and who took which. Every node deals them alike, by the log's order. */
export class CouponProjection implements Projection {
  private readonly statements: ReturnType<typeof prepare>;
  private readonly lines: Map<string, Line>;
  /** By their number. */
  private readonly poolIds: string[];

  constructor(database: ReadDatabase) {
    this.statements = prepare(database);
    this.lines = new Map(database.load<[string, Line][]>('couponLines'));
    this.poolIds = [...this.lines.keys()];
    database.beforeCommit(() => database.save('couponLines', [...this.lines]));
  }

  apply(event: StoredEvent): void {
    const { subject } = event.metadata;
    if (event.type === 'CouponPoolCreated') {
      this.lines.set(subject, { ...NO_STOCK, number: this.poolIds.push(subject) - 1 });
    } else if (isEvent(event, 'RestoreFinished') && event.data.pausedAt !== undefined) {
      for (const [id, line] of this.lines) {
        this.lines.set(id, { ...line, isInDoubt: remainingIn(line) > 0 });
      }
    } else {
      const line = this.lines.get(subject);
      if (line && !line.isDeleted) this.lines.set(subject, { ...line, ...this.fold(line, event) });
    }
  }

  private fold(line: Line, event: StoredEvent): Partial<Line> {
    const { subject: poolId, at } = event.metadata;

    if (isEvent(event, 'CouponCodesAdded')) {
      let { total } = line;
      for (const code of event.data.codes) {
        if (!this.has(code)) this.statements.add.run(line.number, total++, code);
      }
      return { total };
    }
    if (isEvent(event, 'CouponTaken') && availableIn(line) > 0) {
      const { taker, slug } = event.data;
      const { changes } = this.statements.take.run(taker, poolId, slug, line.number, nextOf(line));
      return { given: line.given + changes };
    }
    if (isEvent(event, 'CouponsSetAside')) {
      const count = Math.min(event.data.count, remainingIn(line));
      return { setAside: line.setAside + count, isInDoubt: false };
    }
    if (isEvent(event, 'CouponUploadFinished')) {
      return { lastUpload: { ...event.data, at, remaining: remainingIn(line) } };
    }
    return event.type === 'CouponPoolDeleted' ? { isDeleted: true } : {};
  }

  stockOf(poolId: string): Stock {
    return this.lines.get(poolId) ?? NO_STOCK;
  }

  /** Whether any pool has the code. A deleted one lets go of those that it is sure it never gave. */
  has(code: string): boolean {
    const held = this.statements.find.get(code);
    if (!held) return false;
    const line = this.lines.get(this.poolIds[held.pool] ?? '');
    return !line?.isDeleted || line.isInDoubt || held.place < nextOf(line);
  }

  takenBy(taker: string): TakenCoupon[] {
    return this.statements.taken.all(taker);
  }
}
