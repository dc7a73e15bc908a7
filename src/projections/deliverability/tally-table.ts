import { type Instant, MINUTE_MS } from '../../domain/common/time.ts';
import { type MailTally, NO_MAIL, sumOf } from '../../domain/deliverability/tally.ts';
import type { Period } from '../../domain/results/period.ts';
import type { ReadDatabase } from '../database.ts';

/** A day begins on a quarter of an hour in every zone, so the account's may change. */
const SLOT_MS = 15 * MINUTE_MS;

export interface Route {
  readonly at: Instant;
  readonly connectionId: string;
  readonly domain: string;
}

type Key = [slot: number, connectionId: string, domain: string];

function prepare({ sql }: ReadDatabase) {
  sql.exec(`CREATE TABLE IF NOT EXISTS mail_tallies (
    slot INTEGER, connection TEXT, domain TEXT,
    sent INTEGER, bounces INTEGER, complaints INTEGER, unsubscribes INTEGER,
    PRIMARY KEY (slot, connection, domain)
  ) WITHOUT ROWID`);

  return {
    add: sql.prepare(`INSERT INTO mail_tallies VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET
      sent = sent + excluded.sent, bounces = bounces + excluded.bounces,
      complaints = complaints + excluded.complaints,
      unsubscribes = unsubscribes + excluded.unsubscribes`),
    dropIfEmpty: sql.prepare(
      'DELETE FROM mail_tallies WHERE slot = ? AND connection = ? AND domain = ? AND sent = 0',
    ),
    byDomain: sql.prepare<[number, number, string | null], MailTally & { domain: string }>(
      `SELECT domain, sum(sent) AS sent, sum(bounces) AS bounces, sum(complaints) AS complaints,
        sum(unsubscribes) AS unsubscribes
      FROM mail_tallies WHERE slot >= ? AND slot < ? AND connection = coalesce(?, connection)
      GROUP BY domain`,
    ),
  };
}

/** How mail fared, by when it left, its connection and its mailbox's domain. */
export class TallyTable {
  private readonly statements: ReturnType<typeof prepare>;
  /** A broadcast adds to the same few rows again and again. */
  private readonly unwritten = new Map<string, { key: Key; tally: MailTally }>();

  constructor(database: ReadDatabase) {
    this.statements = prepare(database);
    database.beforeCommit(() => this.write());
  }

  add({ at, connectionId, domain }: Route, change: MailTally): void {
    const key: Key = [Math.floor(at / SLOT_MS), connectionId, domain];
    const name = key.join(' ');
    const tally = sumOf(this.unwritten.get(name)?.tally ?? NO_MAIL, change);
    this.unwritten.set(name, { key, tally });
  }

  byDomain({ from, to }: Period, connectionId: string | null) {
    this.write();
    return this.statements.byDomain.all(from / SLOT_MS, to / SLOT_MS, connectionId);
  }

  private write(): void {
    for (const { key, tally } of this.unwritten.values()) {
      const { sent, bounces, complaints, unsubscribes } = tally;
      this.statements.add.run(...key, sent, bounces, complaints, unsubscribes);
      // A domain can be one person's own, so its name goes with their erasure.
      if (sent <= 0) this.statements.dropIfEmpty.run(...key);
    }
    this.unwritten.clear();
  }
}
