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
  dropped?: string[];
  readonly members: Record<string, number[]>;
  readonly timers: [row: number, time: Instant | null][];
}

/** One round of saving every bitmap and chunk. After it, the journal up to `sequence` can go. */
interface Lap {
  readonly sequence: number;
  readonly parts: (() => void)[];
  saved: number;
}

const noChanges = (): Changes => ({ members: {}, timers: [] });

function prepare(sql: Database) {
  sql.exec(`
    CREATE TABLE IF NOT EXISTS members (key TEXT PRIMARY KEY, value) WITHOUT ROWID;
    CREATE TABLE IF NOT EXISTS timers (key INTEGER PRIMARY KEY, value);
    CREATE TABLE IF NOT EXISTS member_changes (sequence INTEGER PRIMARY KEY, json TEXT)`);

  return {
    members: sql.prepare<[], [string, Uint8Array]>('SELECT key, value FROM members').raw(),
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
  private readonly fingerprints: Map<string, string>;
  /** There can be thousands, too many to serialise at each commit just to find them unchanged. */
  private areFingerprintsSaved = true;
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
    this.fingerprints = new Map(database.load('fingerprints') ?? []);
    this.evaluatedAt = database.load('evaluatedAt') ?? 0;
    this.load();

    database.beforeCommit(() => {
      if (this.unwritten > 0) this.writeEntry();
      database.save('evaluatedAt', this.evaluatedAt);
      if (!this.areFingerprintsSaved) database.save('fingerprints', [...this.fingerprints]);
      this.areFingerprintsSaved = true;
    });
  }

  /** The fingerprint of the definition that an audience's bitmap is complete for. */
  builtFor(audienceId: string): string | undefined {
    return this.fingerprints.get(audienceId);
  }

  setBuiltFor(audienceId: string, fingerprint: string | undefined): void {
    if (fingerprint === undefined) this.fingerprints.delete(audienceId);
    else this.fingerprints.set(audienceId, fingerprint);
    this.areFingerprintsSaved = false;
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

  /** Forgets every audience but those that pass. */
  keep(isKept: (audienceId: string) => boolean): void {
    for (const id of new Set([...this.sets.bitmaps.keys(), ...this.fingerprints.keys()])) {
      if (isKept(id)) continue;
      this.sets.drop(id);
      this.setBuiltFor(id, undefined);
      this.sql.dropMembers.run(id);

      delete this.changes.members[id];
      this.changes.dropped ??= [];
      this.changes.dropped.push(id);
      this.countChange();
    }
  }

  /** Frees the bitmaps, which the garbage collector cannot see. */
  close(): void {
    for (const id of this.sets.bitmaps.keys()) this.sets.drop(id);
  }

  private load(): void {
    for (const [id, bytes] of this.sql.members.iterate()) {
      this.sets.bitmaps.set(id, RoaringBitmap32.deserialize(bytes, 'portable'));
    }
    for (const [index, bytes] of this.sql.timers.iterate()) {
      this.timers.restore(index, new Float64Array(new Uint8Array(bytes).buffer));
    }
    for (const json of this.sql.journal.iterate()) this.replay(JSON.parse(json));
  }

  private replay({ dropped = [], members, timers }: Changes): void {
    for (const id of dropped) this.sets.drop(id);
    for (const [id, rows] of Object.entries(members)) {
      for (const row of rows) this.sets.set(id, row < 0 ? ~row : row, row >= 0);
      this.changesInLap += rows.length;
    }
    for (const [row, time] of timers) this.timers.set(row, time ?? NEVER);
    this.changesInLap += timers.length;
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
