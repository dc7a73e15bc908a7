import type { Statement } from 'better-sqlite3';
import type { Entry, EntryState } from '../../domain/export/entry.ts';
import type { Choices } from '../../domain/profile/consent.ts';
import type { ReadDatabase } from '../database.ts';

/** The row of an entry whose profile no longer exists. */
export const NO_ROW = -1;

/** What the person's profile says now, kept beside the entry so that a start reads no profile. */
export interface Owner {
  readonly row: number;
  readonly hasMoved: boolean;
  readonly consent: Choices;
}

export type EntrySummary = Owner & Pick<Entry, 'state' | 'generation'>;

type Summary = [row: number, moved: number, consent: string, state: EntryState, generation: number];

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS export_entries (
    profile TEXT, export TEXT, state TEXT, generation INTEGER, held_address TEXT, json TEXT,
    row INTEGER, moved INTEGER, consent TEXT, UNIQUE (profile, export)
  );
  CREATE INDEX IF NOT EXISTS export_entries_by_row ON export_entries (row, export);
  CREATE INDEX IF NOT EXISTS export_entries_by_state ON export_entries (export, state);
  CREATE INDEX IF NOT EXISTS export_entries_by_address ON export_entries (held_address, export)
    WHERE held_address IS NOT NULL`;

/** Every export's entries. It holds no address, only where in the log each one is. */
export class EntryTable {
  private readonly statements = new Map<string, Statement>();

  constructor(private readonly database: ReadDatabase) {
    database.sql.exec(SCHEMA);
  }

  get isEmpty(): boolean {
    return this.prepared('SELECT 1 FROM export_entries LIMIT 1').get() === undefined;
  }

  get(exportId: string, profileId: string): Entry | undefined {
    return this.where('profile = ? AND export = ?', profileId, exportId)[0];
  }

  ofProfileId(profileId: string): Entry[] {
    return this.where('profile = ?', profileId);
  }

  ofRow(row: number, exportId?: string): Entry[] {
    if (exportId === undefined) return this.where('row = ?', row);
    return this.where('row = ? AND export = ?', row, exportId);
  }

  holdersOf(exportId: string, address: string): Entry[] {
    return this.where('held_address = ? AND export = ?', address, exportId);
  }

  count(exportId: string, ...states: EntryState[]): number {
    const count = this.prepared(
      'SELECT count(*) FROM export_entries WHERE export = ? AND state = ?',
    );
    return states.reduce((sum, state) => sum + Number(count.pluck().get(exportId, state)), 0);
  }

  /** Those that the provider turned down, each with its place in the list. */
  failures(exportId: string, after: number, limit: number): [number, Entry][] {
    const rows = this.prepared(`
      SELECT rowid, json FROM export_entries
      WHERE export = ? AND state IN ('refused', 'stuck') AND rowid > ? ORDER BY rowid LIMIT ?`)
      .raw()
      .all(exportId, after, limit) as [number, string][];
    return rows.map(([place, json]) => [place, this.database.parse(json)]);
  }

  /** Read it to its end before anything else touches the database. */
  *summaries(exportId: string): Generator<EntrySummary> {
    const rows = this.prepared(`
      SELECT row, moved, consent, state, generation FROM export_entries
      WHERE export = ? AND state != 'removed' AND row != ${NO_ROW}`)
      .raw()
      .iterate(exportId) as Iterable<Summary>;

    for (const [row, moved, consent, state, generation] of rows) {
      yield {
        row,
        hasMoved: moved === 1,
        consent: this.database.parse(consent),
        state,
        generation,
      };
    }
  }

  put(entry: Entry): void {
    const { profileId, exportId, state, generation, isHeld, address } = entry;
    this.prepared(`
      INSERT INTO export_entries (profile, export, state, generation, held_address, json)
      VALUES (?, ?, ?, ?, ?, ?)
      ON CONFLICT DO UPDATE SET state = excluded.state, generation = excluded.generation,
        held_address = excluded.held_address, json = excluded.json`).run(
      profileId,
      exportId,
      state,
      generation,
      isHeld ? address : null,
      JSON.stringify(entry),
    );
  }

  /** Answers whether that was a change. */
  setOwner({ profileId, exportId }: Entry, { row, hasMoved, consent }: Owner): boolean {
    const owner = [row, Number(hasMoved), JSON.stringify(consent)];
    const update = this.prepared(`
      UPDATE export_entries SET (row, moved, consent) = (?, ?, ?)
      WHERE profile = ? AND export = ? AND (row, moved, consent) IS NOT (?, ?, ?)`);
    return update.run(...owner, profileId, exportId, ...owner).changes > 0;
  }

  deleteProfileId(profileId: string): void {
    this.prepared('DELETE FROM export_entries WHERE profile = ?').run(profileId);
  }

  private where(condition: string, ...values: (string | number)[]): Entry[] {
    const select = this.prepared(`SELECT json FROM export_entries WHERE ${condition}`);
    return select
      .pluck()
      .all(...values)
      .map((json) => this.database.parse(String(json)));
  }

  private prepared(text: string): Statement {
    const statement = this.statements.get(text) ?? this.database.sql.prepare(text);
    this.statements.set(text, statement);
    return statement;
  }
}
