import { limitExceeded } from '../../domain/common/refusal.ts';
import { type Instant, NEVER } from '../../domain/common/time.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { ProfileView } from '../../domain/profile/view.ts';
import { Column } from '../../domain/rules/columns/column.ts';
import type { Place } from '../../domain/rules/rule.ts';
import type { ReadDatabase } from '../database.ts';
import type { Plan } from '../membership/plan.ts';
import type { People } from '../profiles/people.ts';
import { runSlice, SharedWork } from '../slices.ts';
import { Sweep } from '../sweep.ts';
import { Timers } from '../timers.ts';
import { ColumnFile, type SavedColumn } from './column-file.ts';

/** Even an empty column takes time to keep current, so the budget also bounds their number. */
const COLUMN_BYTES_MIN = 2 ** 20;
/** Every column slows collecting a little, so past this many only a preview adds more. */
const SPARE_COLUMNS = 32;
/** What a commit may spend on saving them. */
const SAVE_MS = 2;

interface Entry extends SavedColumn {
  readonly name: string;
  readonly inputs: readonly string[];
  /** How many are reading it, or waiting to. */
  users: number;
  wasTooLarge?: true;
}

export interface ColumnDependencies {
  readonly people: People;
  readonly bytesMax: number;
  now(): Instant;
  fieldsFilled(isRead: (field: string) => boolean): Promise<void>;
}

export type ColumnOf = (field: string, key?: string) => Column | undefined;

/** Some columns, kept in memory until it is released. */
export interface Hold {
  readonly columnOf: ColumnOf;
  /** A column is lost when its field changes its meaning, or when it turns out not to fit. */
  stateAt(now: Instant): 'loading' | 'ready' | 'changed' | 'too large';
  release(): void;
}

const nameOf = (field: string, key: string | undefined) => JSON.stringify([field, key]);

/**
 * Fields of all profiles as columns. A column is loaded when it is first used, is kept current and
 * saved from then on, and gives way to newer ones when they pass the budget together.
 */
export class ColumnStore {
  /** When each row's fields that change with time must be read again. */
  readonly timers = new Timers();
  /** The least recently used comes first. */
  private readonly entries = new Map<string, Entry>();
  private readonly loads = new Sweep<Entry>();
  private readonly file: ColumnFile;
  private readonly work = new SharedWork(() => this.step());
  private savesAll = false;

  constructor(
    database: ReadDatabase,
    private plan: Plan,
    private readonly dependencies: ColumnDependencies,
  ) {
    this.file = new ColumnFile(database, this.timers, () => dependencies.people.rowCount);
    this.file.restore((saved) =>
      saved.version === plan.versionOf(saved.field) ? this.enter(saved, saved.column) : undefined,
    );
    this.fitBudget();

    database.beforeCommit(() => {
      const hasMore = runSlice(() => this.saveSome(), this.savesAll ? Infinity : SAVE_MS);
      this.file.saveIndex();
      if (hasMore) database.commitRequests.emit();
    });
  }

  get bytes(): number {
    let bytes = 0;
    for (const { column } of this.entries.values()) {
      bytes += Math.max(column.bytes, COLUMN_BYTES_MIN);
    }
    return bytes;
  }

  has({ field, key }: Place): boolean {
    return this.entries.has(nameOf(field, key));
  }

  /** Whether it has these columns, or can load the others and hardly be the worse for it. */
  canSpare(places: readonly Place[]): boolean {
    const added = places.filter((place) => !this.has(place)).length;
    if (added === 0) return true;
    const hasRoom = this.bytes + added * COLUMN_BYTES_MIN <= this.dependencies.bytesMax / 2;
    return hasRoom && this.entries.size + added <= SPARE_COLUMNS;
  }

  /** Runs `read` once these columns are current. It refuses if they do not fit the budget. */
  async use<T>(places: readonly Place[], read: (columnOf: ColumnOf) => T | Promise<T>): Promise<T> {
    await this.dependencies.fieldsFilled((name) => places.some(({ field }) => field === name));

    const now = this.dependencies.now();
    const hold = this.hold(places);
    try {
      await this.work.until(() => hold.stateAt(now) !== 'loading');
      const state = hold.stateAt(now);
      if (state === 'too large') throw this.tooLarge();
      if (state === 'ready') return await read(hold.columnOf);
    } finally {
      hold.release();
    }
    return this.use(places, read);
  }

  /** They load as `step` is called. */
  hold(places: readonly Place[]): Hold {
    const entries = places.map((place) => this.take(place));
    const byField = new Map<string, Map<string | undefined, Column>>();
    for (const { field, key, column } of entries) {
      byField.set(field, (byField.get(field) ?? new Map()).set(key, column));
    }
    this.fitBudget();

    return {
      columnOf: (field, key) => byField.get(field)?.get(key),
      stateAt: (now) => {
        if (entries.some((entry) => entry.wasTooLarge)) return 'too large';
        if (entries.some((entry) => this.entries.get(entry.name) !== entry)) return 'changed';
        return entries.every((entry) => this.isCurrent(entry, now)) ? 'ready' : 'loading';
      },
      release: () => {
        for (const entry of entries) this.release(entry);
      },
    };
  }

  /** Brings the columns a little nearer to being current. It answers whether they were not. */
  step(): boolean {
    const { people, now } = this.dependencies;
    if (this.readStaleRow()) return true;

    const due = this.timers.firstDue(now());
    if (due !== undefined) {
      this.readRow(due, []);
      return true;
    }
    if (this.loads.isIdle) return false;

    const loading = this.loads.tasks;
    const loaded = this.loads.step(people.rowCount, (from, to) => {
      for (const profile of people.between(from, to)) this.fill(this.viewOf(profile), loading);
      this.fitBudget();
    });
    for (const entry of loaded) this.file.add(entry);
    return true;
  }

  planChanged(plan: Plan): void {
    this.plan = plan;
    for (const entry of this.entries.values()) {
      if (entry.version !== plan.versionOf(entry.field)) this.drop(entry);
    }
  }

  /** Without `changed`, any of the profile's cells may have. Call `fitBudget` after a run of these. */
  update(view: ProfileView, changed: ReadonlySet<string> | undefined): void {
    if (this.entries.size === 0) return;

    const touched: Entry[] = [];
    for (const entry of this.entries.values()) {
      if (!changed || entry.inputs.some((cell) => changed.has(cell))) touched.push(entry);
    }
    this.file.rowChanged(view.profile.row, touched);
    this.fill(view, touched);
  }

  clearRow(row: number): void {
    const entries = [...this.entries.values()];
    for (const { column } of entries) column.set(row, undefined);
    this.timers.set(row);
    this.file.rowChanged(row, entries);
  }

  /** Leaves nothing in memory or in the file that these rows held before and hold no longer. */
  scrub(rows: readonly number[]): void {
    for (const row of rows) if (this.file.stale.delete(row)) this.readRow(row);
    this.file.scrub(rows);
  }

  /** Idle columns go first, oldest first. If that is not enough, the newest load is given up. */
  fitBudget(): void {
    while (this.bytes > this.dependencies.bytesMax) {
      const idle = [...this.entries.values()].find(({ users }) => users === 0);
      const entry = idle ?? this.loads.tasks.at(-1);
      if (!entry) return;
      if (!idle) entry.wasTooLarge = true;
      this.drop(entry);
    }
  }

  /** Before a stop, so that the next start reads no profile. */
  saveAllNext(): void {
    this.savesAll = true;
  }

  close(): void {
    this.file.close();
    for (const entry of this.entries.values()) this.drop(entry);
  }

  private isCurrent(entry: Entry, now: Instant): boolean {
    if (this.loads.has(entry) || !this.file.stale.isEmpty) return false;
    return !entry.changesWithTime || this.timers.firstDue(now) === undefined;
  }

  private take(place: Place): Entry {
    let entry = this.entries.get(nameOf(place.field, place.key));
    if (!entry) {
      entry = this.enter(place, new Column());
      this.loads.add(entry);
    }
    this.entries.delete(entry.name);
    this.entries.set(entry.name, entry);
    this.file.use(entry);
    entry.users += 1;
    return entry;
  }

  private enter({ field, key }: Place, column: Column): Entry {
    const entry: Entry = {
      field,
      key,
      name: nameOf(field, key),
      column,
      inputs: this.plan.inputsOf(field),
      changesWithTime: this.plan.changesWithTime(field),
      version: this.plan.versionOf(field),
      users: 0,
    };
    this.entries.set(entry.name, entry);
    return entry;
  }

  private release(entry: Entry): void {
    entry.users -= 1;
    if (entry.users === 0 && this.loads.has(entry)) this.drop(entry);
  }

  private drop(entry: Entry): void {
    this.entries.delete(entry.name);
    this.loads.delete(entry);
    this.file.remove(entry);
  }

  /** A stop does not wait for stale rows: they stay listed. */
  private saveSome(): boolean {
    return (!this.savesAll && this.readStaleRow()) || this.file.saveNext(this.savesAll);
  }

  private readStaleRow(): boolean {
    if (this.entries.size === 0) this.file.stale.clear();
    const row = this.file.stale.pop();
    if (row !== undefined) this.readRow(row);
    return row !== undefined;
  }

  private readRow(row: number, entries = [...this.entries.values()]): void {
    const profile = this.dependencies.people.peek(row);
    if (profile) {
      this.file.rowChanged(row, entries);
      this.fill(this.viewOf(profile), entries);
    } else this.clearRow(row);
  }

  private viewOf(profile: Profile): ProfileView {
    return new ProfileView(profile, this.dependencies.now(), this.plan.viewSettings);
  }

  /** Fills these columns, and those whose values time has overtaken. */
  private fill(view: ProfileView, entries: readonly Entry[]): void {
    const { row } = view.profile;
    const isOverdue = this.timers.get(row) <= view.now;
    const overdue = isOverdue ? [...this.entries.values()].filter((e) => e.changesWithTime) : [];
    this.file.rowChanged(row, overdue);

    let isTimed = false;
    for (const entry of isOverdue ? new Set([...entries, ...overdue]) : entries) {
      entry.column.set(row, view.field(entry.field, entry.key));
      isTimed ||= entry.changesWithTime;
    }
    const next = isTimed ? (view.nextChange() ?? NEVER) : NEVER;
    this.timers.set(row, isOverdue ? next : Math.min(next, this.timers.get(row)));
  }

  private tooLarge() {
    const { bytesMax } = this.dependencies;
    return limitExceeded(
      'columnBytes',
      `These fields need more memory than the ${bytesMax} bytes of BATON_LIMIT_COLUMN_BYTES.`,
    );
  }
}
