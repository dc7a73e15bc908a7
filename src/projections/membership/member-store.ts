import type { Statement } from 'better-sqlite3';
import { RoaringBitmap32 } from 'roaring-wasm';
import type { Instant } from '../../domain/common/time.ts';
import type { ReadDatabase } from '../database.ts';
import { NEVER, Timers } from '../timers.ts';
import { MemberSets } from './member-sets.ts';

/** A start replays at most this many, which takes a fraction of a second. */
const CHANGES_MAX = 500_000;

/** What changed between two commits. A row that left is written as `~row`. */
interface Changes {
  readonly members: Record<string, number[]>;
  readonly timers: [row: number, time: Instant | null][];
}

const noChanges = (): Changes => ({ members: {}, timers: [] });

/**
 * Members and timers, saved with each commit. A few thousand scattered changes touch nearly every
 * bitmap and chunk, so a commit appends just the changes, and now and then a snapshot replaces all.
 */
export class MemberStore {
  readonly sets = new MemberSets();
  readonly timers = new Timers();
  /** The definition that each audience's bitmap is complete for. */
  readonly fingerprints: Map<string, string>;
  private changes = noChanges();
  private changesSinceSnapshot = 0;
  private readonly append: Statement<[string]>;

  constructor(private readonly database: ReadDatabase) {
    database.sql.exec(`
      CREATE TABLE IF NOT EXISTS members (key TEXT PRIMARY KEY, value) WITHOUT ROWID;
      CREATE TABLE IF NOT EXISTS timers (key INTEGER PRIMARY KEY, value);
      CREATE TABLE IF NOT EXISTS member_changes (sequence INTEGER PRIMARY KEY, json TEXT)`);
    this.append = database.sql.prepare('INSERT INTO member_changes (json) VALUES (?)');
    this.fingerprints = new Map(database.load('fingerprints') ?? []);

    this.load();
    database.beforeCommit(() => this.save());
  }

  /** Answers whether that was a change. */
  setMember(audienceId: string, row: number, isMember: boolean): boolean {
    if (!this.sets.set(audienceId, row, isMember)) return false;

    if (++this.changesSinceSnapshot <= CHANGES_MAX) {
      this.changes.members[audienceId] ??= [];
      this.changes.members[audienceId].push(isMember ? row : ~row);
    }
    return true;
  }

  setTimer(row: number, time: Instant = NEVER): void {
    if (this.timers.set(row, time) && ++this.changesSinceSnapshot <= CHANGES_MAX) {
      this.changes.timers.push([row, time === NEVER ? null : time]);
    }
  }

  /** Forgets every audience but those that pass. */
  keep(isKept: (audienceId: string) => boolean): void {
    for (const id of new Set([...this.sets.bitmaps.keys(), ...this.fingerprints.keys()])) {
      if (isKept(id)) continue;
      this.sets.drop(id);
      this.fingerprints.delete(id);
      // An id can come back, and must not find its old members in the file.
      this.changesSinceSnapshot = Number.POSITIVE_INFINITY;
    }
  }

  private load(): void {
    const { sql } = this.database;
    const saved = <Key>(table: string) =>
      sql.prepare<[], [Key, Uint8Array]>(`SELECT key, value FROM ${table}`).raw().all();

    for (const [id, bytes] of saved<string>('members')) {
      this.sets.bitmaps.set(id, RoaringBitmap32.deserialize(bytes, 'portable'));
    }
    for (const [index, bytes] of saved<number>('timers')) {
      this.timers.restore(index, new Float64Array(new Uint8Array(bytes).buffer));
    }

    const changes = sql.prepare<[], string>('SELECT json FROM member_changes ORDER BY sequence');
    for (const json of changes.pluck().iterate()) this.replay(JSON.parse(json));
    this.changes = noChanges();
  }

  private replay({ members, timers }: Changes): void {
    for (const [id, rows] of Object.entries(members)) {
      for (const row of rows) this.setMember(id, row < 0 ? ~row : row, row >= 0);
    }
    for (const [row, time] of timers) this.setTimer(row, time ?? NEVER);
  }

  private save(): void {
    const { members, timers } = this.changes;
    if (this.changesSinceSnapshot > CHANGES_MAX) this.saveSnapshot();
    else if (timers.length + Object.keys(members).length > 0) {
      this.append.run(JSON.stringify(this.changes));
    }
    this.changes = noChanges();
    this.database.save('fingerprints', [...this.fingerprints]);
  }

  private saveSnapshot(): void {
    const { sql } = this.database;
    sql.exec('DELETE FROM members; DELETE FROM timers; DELETE FROM member_changes');

    const saveMembers = sql.prepare('INSERT INTO members VALUES (?, ?)');
    for (const [id, bitmap] of this.sets.bitmaps) saveMembers.run(id, bitmap.serialize('portable'));
    const saveTimers = sql.prepare('INSERT INTO timers VALUES (?, ?)');
    this.timers.chunks.forEach((chunk, index) => {
      saveTimers.run(index, new Uint8Array(chunk.buffer));
    });
    this.changesSinceSnapshot = 0;
  }
}
