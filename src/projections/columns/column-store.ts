import { limitExceeded } from '../../domain/common/refusal.ts';
import { type Instant, NEVER } from '../../domain/common/time.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { ProfileView } from '../../domain/profile/view.ts';
import { Column } from '../../domain/rules/columns/column.ts';
import type { Place } from '../../domain/rules/rule.ts';
import type { Plan } from '../membership/plan.ts';
import type { People, ProfileChange } from '../profiles/people.ts';
import { SharedWork } from '../slices.ts';
import { Sweep } from '../sweep.ts';
import { Timers } from '../timers.ts';

/** Even an empty column takes time to keep current, so the budget also bounds their number. */
const COLUMN_BYTES_MIN = 2 ** 20;

interface Entry extends Place {
  readonly name: string;
  readonly column: Column;
  readonly inputs: readonly string[];
  readonly changesWithTime: boolean;
  readonly version: string;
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

const nameOf = (field: string, key: string | undefined) => JSON.stringify([field, key]);

/**
 * Fields of all profiles as columns, in memory only. A column is loaded when it is first used, is
 * kept current from then on, and gives way to newer ones when they pass the budget together.
 */
export class ColumnStore {
  /** The least recently used comes first. */
  private readonly entries = new Map<string, Entry>();
  private readonly loads = new Sweep<Entry>();
  /** When each row's fields that change with time must be read again. */
  private readonly timers = new Timers();
  private readonly work = new SharedWork(() => this.step());

  constructor(
    private plan: Plan,
    private readonly dependencies: ColumnDependencies,
  ) {}

  get bytes(): number {
    let bytes = 0;
    for (const { column } of this.entries.values()) {
      bytes += Math.max(column.bytes, COLUMN_BYTES_MIN);
    }
    return bytes;
  }

  /** A column that is complete already, and that only events change. */
  steady(field: string, key?: string): Column | undefined {
    const entry = this.entries.get(nameOf(field, key));
    return entry && !entry.changesWithTime && !this.loads.has(entry) ? entry.column : undefined;
  }

  /** Runs `read` once these columns are current. It refuses if they do not fit the budget. */
  async use<T>(places: readonly Place[], read: (columnOf: ColumnOf) => T | Promise<T>): Promise<T> {
    await this.dependencies.fieldsFilled((name) => places.some(({ field }) => field === name));

    const now = this.dependencies.now();
    const entries = places.map((place) => this.take(place));
    const isGone = (entry: Entry) => this.entries.get(entry.name) !== entry;
    const isLoaded = () => !entries.some((entry) => this.loads.has(entry));
    const isOnTime = () =>
      !entries.some((entry) => entry.changesWithTime) || this.timers.firstDue(now) === undefined;

    try {
      this.fitBudget();
      await this.work.until(() => entries.some(isGone) || (isLoaded() && isOnTime()));
      if (entries.some((entry) => entry.wasTooLarge)) throw this.tooLarge();

      if (!entries.some(isGone)) {
        const columns = new Map(entries.map(({ name, column }) => [name, column]));
        return await read((field, key) => columns.get(nameOf(field, key)));
      }
    } finally {
      for (const entry of entries) this.release(entry);
    }
    // A field changed its meaning while it was loading.
    return this.use(places, read);
  }

  planChanged(plan: Plan): void {
    this.plan = plan;
    for (const entry of this.entries.values()) {
      if (entry.version !== plan.versionOf(entry.field)) this.drop(entry);
    }
  }

  profilesChanged(changes: readonly ProfileChange[]): void {
    if (this.entries.size === 0) return;
    const entries = [...this.entries.values()];

    for (const { profile, inputs, isRemoved } of changes) {
      if (isRemoved) {
        for (const { column } of entries) column.set(profile.row, undefined);
        this.timers.set(profile.row);
      } else {
        const isTouched = (entry: Entry) => entry.inputs.some((cell) => inputs?.has(cell));
        this.fill(profile, inputs ? entries.filter(isTouched) : entries);
      }
    }
    this.fitBudget();
  }

  close(): void {
    for (const entry of this.entries.values()) this.drop(entry);
  }

  private take({ field, key }: Place): Entry {
    const name = nameOf(field, key);
    const entry = this.entries.get(name) ?? this.startLoading({ field, key }, name);
    this.entries.delete(name);
    this.entries.set(name, entry);
    entry.users += 1;
    return entry;
  }

  private startLoading(place: Place, name: string): Entry {
    const entry: Entry = {
      ...place,
      name,
      column: new Column(),
      inputs: this.plan.inputsOf(place.field),
      changesWithTime: this.plan.changesWithTime(place.field),
      version: this.plan.versionOf(place.field),
      users: 0,
    };
    this.loads.add(entry);
    return entry;
  }

  private release(entry: Entry): void {
    entry.users -= 1;
    if (entry.users === 0 && this.loads.has(entry)) this.drop(entry);
  }

  private drop(entry: Entry): void {
    this.entries.delete(entry.name);
    this.loads.delete(entry);
  }

  private step(): boolean {
    const { people, now } = this.dependencies;

    const due = this.timers.firstDue(now());
    if (due !== undefined) {
      const profile = people.profile(due);
      if (profile) this.fill(profile, []);
      else this.timers.set(due);
      return true;
    }
    if (this.loads.isIdle) return false;

    const loading = this.loads.tasks;
    this.loads.step(people.rowCount, (from, to) => {
      for (const profile of people.between(from, to)) this.fill(profile, loading);
      this.fitBudget();
    });
    return true;
  }

  private fill(profile: Profile, entries: readonly Entry[]): void {
    const { row } = profile;
    const now = this.dependencies.now();
    const view = new ProfileView(profile, now, this.plan.viewSettings);

    const isOverdue = this.timers.get(row) <= now;
    const overdue = isOverdue ? [...this.entries.values()].filter((e) => e.changesWithTime) : [];
    let timer = isOverdue ? NEVER : this.timers.get(row);

    for (const { column, field, key, changesWithTime } of [...entries, ...overdue]) {
      column.set(row, view.field(field, key));
      if (changesWithTime) timer = Math.min(timer, view.nextChange() ?? NEVER);
    }
    this.timers.set(row, timer);
  }

  /** Idle columns go first, oldest first. If that is not enough, the newest load is given up. */
  private fitBudget(): void {
    while (this.bytes > this.dependencies.bytesMax) {
      const idle = [...this.entries.values()].find(({ users }) => users === 0);
      const entry = idle ?? this.loads.tasks.at(-1);
      if (!entry) return;
      if (!idle) entry.wasTooLarge = true;
      this.drop(entry);
    }
  }

  private tooLarge() {
    const { bytesMax } = this.dependencies;
    return limitExceeded(
      'columnBytes',
      `These fields need more memory than the ${bytesMax} bytes of BATON_LIMIT_COLUMN_BYTES.`,
    );
  }
}
