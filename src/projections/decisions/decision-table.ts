import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Instant } from '../../domain/common/time.ts';
import type { DecisionRecord } from '../../domain/decision/record.ts';
import type { Erasure } from '../../domain/identity/erasure.ts';
import { type Profile, spanId } from '../../domain/profile/profile.ts';
import type { Period } from '../../domain/results/period.ts';
import type { ReadDatabase } from '../database.ts';
import { withPrefix } from '../table.ts';
import { summarizer } from './delivery-summaries.ts';

const SLICE_ROWS = 500;
const MAY_EARN = '(credits IS NOT NULL OR convertedAt IS NOT NULL) AND NOT withheld';
const NONE: readonly never[] = [];

type Lists = 'clicks' | 'credits';
type Row = Omit<DecisionRecord, Lists> & Record<Lists, string | null> & { sequence: number };
type Slice = { id?: string; time: Instant; sequence: number; to: Instant };

function prepare(database: ReadDatabase) {
  const { sql } = database;
  sql.exec(`
    CREATE TABLE IF NOT EXISTS decisions (
      sequence INTEGER PRIMARY KEY, id TEXT UNIQUE, owner TEXT, revision INTEGER, person INTEGER,
      experienceId TEXT, stageId TEXT, campaignId TEXT, cohort TEXT, at INTEGER, withheld INTEGER,
      outcomes INTEGER DEFAULT 0, convertedAt INTEGER, statedValue INTEGER,
      enteredAt INTEGER, orderValue INTEGER, orderCurrency TEXT, orderId TEXT,
      position TEXT, kind TEXT, clicks TEXT, credits TEXT
    );
    CREATE INDEX IF NOT EXISTS decisions_by_owner ON decisions (owner);
    CREATE INDEX IF NOT EXISTS decisions_by_experience ON decisions (experienceId, at)
      WHERE NOT withheld;
    CREATE INDEX IF NOT EXISTS decisions_by_campaign ON decisions (campaignId, at)
      WHERE campaignId IS NOT NULL;
    CREATE INDEX IF NOT EXISTS earnings_by_time ON decisions (at) WHERE ${MAY_EARN};
    CREATE INDEX IF NOT EXISTS conversions_by_time ON decisions (convertedAt)
      WHERE convertedAt IS NOT NULL AND NOT withheld;
    CREATE INDEX IF NOT EXISTS conversions_by_experience ON decisions (experienceId, convertedAt)
      WHERE convertedAt IS NOT NULL AND NOT withheld`);

  const slice = (where: string, time: string) =>
    sql.prepare<[Slice], Row>(`SELECT * FROM decisions
      WHERE ${where} AND (${time}, sequence) > (:time, :sequence) AND ${time} < :to
      ORDER BY ${time}, sequence LIMIT ${SLICE_ROWS}`);
  const count = (time: string) =>
    sql
      .prepare<[string, Instant], number>(
        `SELECT count(*) FROM decisions WHERE experienceId = ? AND NOT withheld AND ${time} > ?`,
      )
      .pluck();

  return {
    insert: sql.prepare(`INSERT OR IGNORE INTO decisions
      (id, owner, revision, person, experienceId, stageId, campaignId, cohort, at, withheld,
        position, kind)
      VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`),
    update: sql.prepare(`UPDATE decisions
      SET outcomes = :outcomes, convertedAt = :convertedAt, statedValue = :statedValue,
        enteredAt = :enteredAt, orderValue = :orderValue, orderCurrency = :orderCurrency,
        orderId = :orderId, clicks = :clicks
      WHERE id = :id`),
    credit: sql.prepare(
      'UPDATE decisions SET credits = :credits WHERE id = :id AND credits IS NOT :credits',
    ),
    assign: sql.prepare('UPDATE decisions SET person = ? WHERE owner = ?'),
    remove: sql.prepare<[string, string], Row>(
      'DELETE FROM decisions WHERE owner BETWEEN ? AND ? RETURNING *',
    ),
    byId: sql.prepare<[string], Row>('SELECT * FROM decisions WHERE id = ?'),
    byOwner: sql.prepare<[string], Row>('SELECT * FROM decisions WHERE owner = ?'),
    messagesByOwner: sql.prepare<[string], Row>(
      'SELECT * FROM decisions WHERE owner = ? AND kind IS NOT NULL AND NOT withheld',
    ),
    experienceId: summarizer<Row>(database, 'experienceId = ? AND NOT withheld'),
    campaignId: summarizer<Row>(database, 'campaignId = ?'),
    ofCampaign: slice('campaignId = :id', 'at'),
    converted: slice('convertedAt IS NOT NULL AND NOT withheld', 'convertedAt'),
    earning: slice(MAY_EARN, 'at'),
    countDelivered: count('at'),
    countConverted: count('convertedAt'),
  };
}

const jsonOf = (list: readonly object[]) => (list.length > 0 ? JSON.stringify(list) : null);

/** Ranges of profile ids. An id starts with its oldest stream's key. */
export function ownersErasedBy({ keys, profileIds }: Erasure): [string, string][] {
  return [...keys.map(withPrefix), ...profileIds.map((id): [string, string] => [id, id])];
}

/** One row for each decision. Scans go a slice at a time, so that other requests get a turn. */
export class DecisionTable {
  private readonly statements: ReturnType<typeof prepare>;

  constructor(private readonly database: ReadDatabase) {
    this.statements = prepare(database);
  }

  get(id: string): DecisionRecord | undefined {
    const row = this.statements.byId.get(id);
    return row && this.recordOf(row);
  }

  /** In log order. */
  of({ spans }: Pick<Profile, 'spans'>): DecisionRecord[] {
    const rows = spans.flatMap((span) => this.statements.byOwner.all(spanId(span)));
    return rows.sort((a, b) => a.sequence - b.sequence).map(this.recordOf);
  }

  /** In no set order. */
  messagesTo({ spans }: Profile): DecisionRecord[] {
    const rows = spans.flatMap((span) => this.statements.messagesByOwner.all(spanId(span)));
    return rows.map(this.recordOf);
  }

  /** The deliveries of an experience or a campaign, in no set order. */
  async *summaries(key: 'experienceId' | 'campaignId', id: string, period: Period) {
    for await (const { groups, rows } of this.statements[key](id, period)) {
      yield { groups, records: rows.map(this.recordOf) };
    }
  }

  /** Its deliveries and withholdings, oldest first. */
  ofCampaign(id: string, period: Period): AsyncIterable<readonly DecisionRecord[]> {
    return this.scan('ofCampaign', period, id);
  }

  /** The deliveries that converted in a period, in that order. */
  convertedIn(period: Period): AsyncIterable<readonly DecisionRecord[]> {
    return this.scan('converted', period);
  }

  /** The deliveries of a period that have an order or a conversion, oldest first. */
  earningIn(period: Period): AsyncIterable<readonly DecisionRecord[]> {
    return this.scan('earning', period);
  }

  countAfter(experienceId: string, time: Instant) {
    return {
      impressions: this.statements.countDelivered.get(experienceId, time) ?? 0,
      conversions: this.statements.countConverted.get(experienceId, time) ?? 0,
    };
  }

  /** Answers whether the id is new. */
  insert(record: DecisionRecord): boolean {
    const { id, owner, revision, person, experienceId, stageId, campaignId, cohort } = record;
    const placed = [id, owner, revision, person, experienceId, stageId, campaignId, cohort];
    const { at, withheld, position, kind } = record;
    return this.statements.insert.run(...placed, at, withheld, position, kind).changes > 0;
  }

  update(record: DecisionRecord): void {
    this.statements.update.run({ ...record, clicks: jsonOf(record.clicks) });
  }

  setCredits(id: string, credits: DecisionRecord['credits']): void {
    this.statements.credit.run({ id, credits: jsonOf(credits) });
  }

  /** Files the decisions of each of a profile's spans under its row. */
  assign({ row, spans }: Profile): void {
    for (const span of spans) this.statements.assign.run(row, spanId(span));
  }

  /** Answers with the decisions that are gone. */
  erase(erasure: Erasure): DecisionRecord[] {
    const rows = ownersErasedBy(erasure).flatMap((range) => this.statements.remove.all(...range));
    return rows.map(this.recordOf);
  }

  /** It changes the row in place, since a scan would spend most of its time on copies. */
  private readonly recordOf = (row: Row): DecisionRecord =>
    Object.assign(row, { clicks: this.listIn(row.clicks), credits: this.listIn(row.credits) });

  private listIn(json: string | null): readonly never[] {
    return json === null ? NONE : this.database.parse(json);
  }

  private async *scan(name: 'ofCampaign' | 'converted' | 'earning', period: Period, id = '') {
    let slice: Slice = { id, time: period.from, sequence: -1, to: period.to };
    for (;;) {
      const rows = this.statements[name].all(slice);
      const last = rows.at(SLICE_ROWS - 1);
      yield rows.map(this.recordOf);
      if (!last) return;

      const time = name === 'converted' ? (last.convertedAt ?? period.to) : last.at;
      slice = { ...slice, time, sequence: last.sequence };
      await nextTurn();
    }
  }
}
