import type { Database } from 'better-sqlite3';
import { RoaringBitmap32 } from 'roaring-wasm';
import { type Instant, NEVER } from '../../domain/common/time.ts';
import type { ReadDatabase } from '../database.ts';
import { Timers } from '../timers.ts';
import { MemberSets } from './member-sets.ts';

const ENTRIES_PER_LAP = 50;
/** A start replays up to twice this many. */
const CHANGES_PER_LAP = 500_000;

/** One entry of the journal, in the order of replay. A row that left is written as `~row`. */
interface Changes {
  /** Audiences that were saved whole or dropped, so that earlier entries no longer hold for them. */
  readonly reset: string[];
  readonly members: Record<string, number[]>;
  readonly timers: [row: number, time: Instant | null][];
}

/** One round of saving every bitmap and chunk. After it, the journal up to `sequence` can go. */
interface Lap {
  readonly sequence: number;
  readonly parts: (() => void)[];
  saved: number;
}

const noChanges = (): Changes => ({ reset: [], members: {}, timers: [] });

function prepare(sql: Database) {
  sql.exec(`
    CREATE TABLE IF NOT EXISTS members (key TEXT PRIMARY KEY, value);
    CREATE TABLE IF NOT EXISTS member_builds (key TEXT PRIMARY KEY, fingerprint) WITHOUT ROWID;
    CREATE TABLE IF NOT EXISTS timers (key INTEGER PRIMARY KEY, value);
    CREATE TABLE IF NOT EXISTS member_changes (sequence INTEGER PRIMARY KEY, json TEXT)`);

  return {
    audiences: sql.prepare<[], string>('SELECT key FROM members').pluck(),
    members: sql.prepare<[string], Uint8Array>('SELECT value FROM members WHERE key = ?').pluck(),
    builds: sql.prepare<[], [string, string | null]>('SELECT * FROM member_builds').raw(),
    saveBuild: sql.prepare('REPLACE INTO member_builds VALUES (?, ?)'),
    dropBuild: sql.prepare('DELETE FROM member_builds WHERE key = ?'),
    timers: sql.prepare<[], [number, Uint8Array]>('SELECT key, value FROM timers').raw(),
    journal: sql.prepare<[], string>('SELECT json FROM member_changes ORDER BY sequence').pluck(),
    append: sql.prepare('INSERT INTO member_changes (json) VALUES (?)'),
    trim: sql.prepare('DELETE FROM member_changes WHERE sequence <= ?'),
    saveMembers: sql.prepare('REPLACE INTO members VALUES (?, ?)'),
    dropMembers: sql.prepare('DELETE FROM members WHERE key = ?'),
    saveTimers: sql.prepare('REPLACE INTO timers VALUES (?, ?)'),
  };
}

/**
 * Members and timers, saved with each commit. A few thousand scattered changes touch nearly every
 * bitmap and chunk, so changes go to a journal, and each entry saves only a few of those. Entries
 * hold values and not steps, so replaying one over a part that was saved later does no harm.
 */
export class MemberStore {
  readonly sets = new MemberSets();
  readonly timers = new Timers();
  /** The latest moment for which anyone was evaluated. */
  evaluatedAt: Instant;
  /** Of every audience that it holds. Null, for one that is being built. */
  private readonly fingerprints: Map<string, string | null>;
  private readonly sql: ReturnType<typeof prepare>;
  private changes = noChanges();
  private unwritten = 0;
  private lap: Lap | undefined;
  private changesInLap = 0;

  constructor(
    private readonly database: ReadDatabase,
    private readonly changesPerLap = CHANGES_PER_LAP,
  ) {
    this.sql = prepare(database.sql);
    this.fingerprints = new Map(this.sql.builds.all());
    this.evaluatedAt = database.load('evaluatedAt') ?? 0;
    this.load();

    database.beforeCommit(() => {
      if (this.unwritten > 0) this.writeEntry();
      database.save('evaluatedAt', this.evaluatedAt);
    });
  }

  /** The ids of the audiences that it holds, whole or in part. */
  audiences(): Iterable<string> {
    return this.fingerprints.keys();
  }

  holds(audienceId: string): boolean {
    return this.fingerprints.has(audienceId);
  }

  /** The fingerprint of the definition that an audience's bitmap is complete for. */
  builtFor(audienceId: string): string | undefined {
    return this.fingerprints.get(audienceId) ?? undefined;
  }

  setBuiltFor(audienceId: string, fingerprint: string | null): void {
    this.fingerprints.set(audienceId, fingerprint);
    this.sql.saveBuild.run(audienceId, fingerprint);
    this.database.commitRequests.emit();
  }

  /** It copies `rows`. */
  setMembers(audienceId: string, rows: RoaringBitmap32): void {
    this.sets.replace(audienceId, rows);
    this.sql.saveMembers.run(audienceId, rows.serialize('portable'));
    this.noteReset(audienceId);
  }

  /** Answers whether that was a change. */
  setMember(audienceId: string, row: number, isMember: boolean): boolean {
    if (!this.sets.set(audienceId, row, isMember)) return false;

    this.changes.members[audienceId] ??= [];
    this.changes.members[audienceId].push(isMember ? row : ~row);
    this.countChange();
    return true;
  }

  setTimer(row: number, time: Instant = NEVER): void {
    if (!this.timers.set(row, time)) return;
    this.changes.timers.push([row, time === NEVER ? null : time]);
    this.countChange();
  }

  drop(audienceId: string): void {
    this.sets.drop(audienceId);
    this.fingerprints.delete(audienceId);
    this.sql.dropBuild.run(audienceId);
    this.sql.dropMembers.run(audienceId);
    this.noteReset(audienceId);
  }

  /** Frees the bitmaps, which the garbage collector cannot see. */
  close(): void {
    for (const id of this.sets.bitmaps.keys()) this.sets.drop(id);
  }

  private load(): void {
    for (const id of this.sql.audiences.all()) this.loadMembers(id);
    for (const [index, bytes] of this.sql.timers.iterate()) {
      this.timers.restore(index, new Float64Array(new Uint8Array(bytes).buffer));
    }
    for (const json of this.sql.journal.all()) this.replay(JSON.parse(json));
  }

  private loadMembers(audienceId: string): void {
    const bytes = this.sql.members.get(audienceId);
    this.sets.drop(audienceId);
    if (bytes) this.sets.bitmaps.set(audienceId, RoaringBitmap32.deserialize(bytes, 'portable'));
  }

  private replay({ reset, members, timers }: Changes): void {
    for (const id of reset) this.loadMembers(id);
    for (const [id, rows] of Object.entries(members)) {
      for (const row of rows) this.sets.set(id, row < 0 ? ~row : row, row >= 0);
      this.changesInLap += rows.length;
    }
    for (const [row, time] of timers) this.timers.set(row, time ?? NEVER);
    this.changesInLap += timers.length;
  }

  private noteReset(audienceId: string): void {
    delete this.changes.members[audienceId];
    this.changes.reset.push(audienceId);
    this.countChange();
  }

  private countChange(): void {
    // Builds and timers change members with no event, which is what otherwise sets off a commit.
    if (this.unwritten === 0) this.database.commitRequests.emit();
    if (++this.unwritten >= this.changesPerLap / ENTRIES_PER_LAP) this.writeEntry();
  }

  private writeEntry(): void {
    const { lastInsertRowid } = this.sql.append.run(JSON.stringify(this.changes));
    this.changesInLap += this.unwritten;
    this.changes = noChanges();
    this.unwritten = 0;

    this.lap ??= { sequence: Number(lastInsertRowid), parts: this.parts(), saved: 0 };
    const { lap } = this;
    const due = Math.floor((lap.parts.length * this.changesInLap) / this.changesPerLap);
    for (const save of lap.parts.slice(lap.saved, due)) save();
    lap.saved = due;
    if (this.changesInLap < this.changesPerLap) return;

    this.sql.trim.run(lap.sequence);
    this.lap = undefined;
    this.changesInLap = 0;
  }

  private parts(): (() => void)[] {
    const bitmaps = [...this.sets.bitmaps.keys()].map((id) => () => {
      const bitmap = this.sets.bitmaps.get(id);
      if (bitmap) this.sql.saveMembers.run(id, bitmap.serialize('portable'));
    });
    const chunks = this.timers.chunks.flatMap(
      (chunk, index) => () => this.sql.saveTimers.run(index, new Uint8Array(chunk.buffer)),
    );
    return [...bitmaps, ...chunks];
  }
}
