import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { profileById } from '../../domain/identity/graph.ts';
import type { Cells } from '../../domain/profile/cells.ts';
import { Calculation } from '../../domain/profile/computed/calculation.ts';
import {
  COMPUTED,
  computationsIn,
  type KeptField,
  withOperands,
} from '../../domain/profile/computed/computation.ts';
import { Tally } from '../../domain/profile/did/tally.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { computedFacts } from '../../domain/profile/record-event.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import { atOnce, inSlices } from '../slices.ts';
import type { People, ProfileChange } from './people.ts';

const SLICE_ROWS = 200;

/** Those who are being read, by row, with their events since. A merge or a refold takes one out. */
type Meanwhile = Map<number, { profile: Profile; readonly later: StoredEvent[] }>;

export interface BackfillDependencies {
  readonly people: People;
  readonly valuesMax: number;
  catalog(): Catalog;
  readEvents(profile: Profile): Promise<StoredEvent[]>;
  /** Of the last event that was applied. Later ones will add themselves. */
  position(): string;
  announce(): void;
}

interface Progress {
  /** The cells of the computed fields that this sweep is for. */
  readonly wanted: readonly string[];
  /** Those of them that hold all history. */
  readonly complete: readonly string[];
  nextRow: number;
  readonly endRow: number;
}

/**
 * Gives a new computed field its history. It folds each profile's events again in the background,
 * and replaces the field's cell, so collection goes on meanwhile and a restart resumes it.
 */
export class Backfill {
  private progress: Progress;
  /** Rows that merged with an unfilled one, or changed while their events were being read. */
  private readonly again: Set<number>;
  /** Rows that were filled out of turn, since a decision needed them. */
  private readonly early = new Set<number>();
  private readonly reads = new Set<Meanwhile>();
  private running: Promise<void> | undefined;
  private isClosed = false;

  constructor(
    database: ReadDatabase,
    private readonly dependencies: BackfillDependencies,
  ) {
    this.progress = database.load('backfill') ?? {
      wanted: [],
      complete: [],
      nextRow: 0,
      endRow: 0,
    };
    this.again = new Set(database.load('backfillAgain') ?? []);
    database.beforeCommit(() => {
      database.save('backfill', this.progress);
      database.save('backfillAgain', [...this.again]);
    });
  }

  /** From 0 to 1. */
  progressOf(field: string): number {
    const { nextRow, endRow } = this.progress;
    return this.unfilledFields().includes(field) ? Math.min(nextRow / (endRow + 1), 0.99) : 1;
  }

  catalogChanged(): void {
    const wanted = this.computations().map(({ cell }) => cell);
    if (wanted.join() === this.progress.wanted.join()) return;

    const endRow = this.dependencies.people.rowCount;
    const complete = wanted.filter((cell) => endRow === 0 || this.progress.complete.includes(cell));
    this.progress = { wanted, complete, nextRow: 0, endRow };
    this.early.clear();
  }

  /** A long history takes a while to read, and a busy person would never stand still for it. */
  took({ row }: Profile, event: StoredEvent): void {
    for (const meanwhile of this.reads) meanwhile.get(row)?.later.push(event);
  }

  tookDelivery(profileId: string, event: StoredEvent): void {
    const profile = this.reads.size > 0 && profileById(this.dependencies.people, profileId);
    if (profile) this.took(profile, event);
  }

  profilesChanged(changes: readonly ProfileChange[]): void {
    if (!this.isSweeping) return;
    for (const { profile, inputs, isNew, isRemoved } of changes) {
      for (const meanwhile of this.reads) {
        const reading = meanwhile.get(profile.row);
        if (inputs === undefined || isRemoved) meanwhile.delete(profile.row);
        else if (reading) reading.profile = profile;
      }
      if (inputs === undefined && !isNew) this.again.add(profile.row);
    }
  }

  async catchUp(): Promise<void> {
    while (this.isSweeping && !this.isClosed) {
      this.running ??= this.fillSlice().finally(() => {
        this.running = undefined;
      });
      await this.running;
    }
  }

  /** Whether a computed field of this person may be short of its history. */
  lacks({ row }: Profile): boolean {
    const { nextRow, endRow, wanted, complete } = this.progress;
    if (complete.length === wanted.length) return false;
    return this.again.has(row) || (row >= nextRow && row < endRow && !this.early.has(row));
  }

  /** Fills one person ahead of the sweep, as whoever decides on them must do first. */
  async catchUpWith(find: () => Profile | undefined): Promise<void> {
    for (let profile = find(); profile && this.lacks(profile) && !this.isClosed; profile = find()) {
      if (!(await this.fillAll([profile]))) continue;
      this.early.add(profile.row);
      this.dependencies.announce();
    }
  }

  /** The names of the fields that lack some of their history, and of arithmetic on those. */
  unfilledFields(): string[] {
    const unfilled = this.isSweeping ? this.unfilled() : [];
    if (unfilled.length === 0) return [];

    const all = computationsIn(this.dependencies.catalog());
    return [...all.keys()].filter((name) =>
      withOperands(all, name).some((each) => unfilled.includes(each)),
    );
  }

  /** Waits only if a field that is read lacks some of its history. */
  async catchUpIfRead(isRead: (field: string) => boolean): Promise<void> {
    if (this.unfilledFields().some((field) => isRead(field))) await this.catchUp();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.running?.catch(() => {});
  }

  private get isSweeping(): boolean {
    const { nextRow, endRow, wanted, complete } = this.progress;
    return nextRow < endRow || complete.length < wanted.length;
  }

  private computations(): readonly KeptField[] {
    const all = [...computationsIn(this.dependencies.catalog()).values()];
    return all.filter((each) => !(each instanceof Calculation));
  }

  private unfilled(): KeptField[] {
    return this.computations().filter(({ cell }) => !this.progress.complete.includes(cell));
  }

  private async fillSlice(): Promise<void> {
    await nextTurn();
    const { people } = this.dependencies;
    const { progress } = this;
    const profiles = [
      ...people.between(progress.nextRow, Math.min(progress.nextRow + SLICE_ROWS, progress.endRow)),
      ...[...this.again].slice(0, SLICE_ROWS).flatMap((row) => people.profile(row) ?? []),
    ];

    if (!(await this.fillAll(profiles))) return;
    for (const row of this.again) if (!people.profile(row)) this.again.delete(row);

    progress.nextRow += SLICE_ROWS;
    if (progress.nextRow >= progress.endRow && this.again.size === 0) {
      this.progress = { ...progress, complete: progress.wanted };
    }
    this.dependencies.announce();
  }

  /** Answers `false`, having filled nobody, if the formulas changed meanwhile. */
  private async fillAll(profiles: readonly Profile[]): Promise<boolean> {
    const { progress } = this;
    const unfilled = this.unfilled();
    const { readEvents, valuesMax } = this.dependencies;
    const folding = { valuesMax, computations: unfilled };
    const upTo = this.dependencies.position();

    const fold = async (profile: Profile): Promise<Cells> => {
      const isWorthReading = unfilled.some(
        (each) => !(each instanceof Tally) || each.mayConcern(profile.facts, valuesMax),
      );
      const events = isWorthReading ? await readEvents(profile) : [];
      const applied = events.filter(({ position }) => position <= upTo);
      return inSlices(computedFacts(profile, applied, folding));
    };

    const meanwhile: Meanwhile = new Map(
      profiles.map((profile) => [profile.row, { profile, later: [] }]),
    );
    this.reads.add(meanwhile);
    try {
      const folded = await Promise.all(profiles.map(fold));
      if (this.progress !== progress || this.isClosed) return false;

      for (const [index, { row }] of profiles.entries()) {
        const { profile, later = [] } = meanwhile.get(row) ?? {};
        if (!profile) this.again.add(row);
        else
          this.fill(
            profile,
            unfilled,
            atOnce(computedFacts(profile, later, folding, folded[index])),
          );
      }
      return true;
    } finally {
      this.reads.delete(meanwhile);
    }
  }

  private fill(profile: Profile, unfilled: KeptField[], filled: Cells): void {
    const { people } = this.dependencies;
    this.again.delete(profile.row);

    const outdated = [...profile.facts.keys()].filter(
      (cell) =>
        cell.startsWith(COMPUTED) && !this.progress.complete.some((each) => cell.startsWith(each)),
    );
    if (outdated.length === 0 && filled.size === 0) return;

    for (const cell of outdated) profile.facts.delete(cell);
    for (const [name, cell] of filled) profile.facts.set(name, cell);
    people.inputsChanged(
      profile,
      unfilled.flatMap(({ field }) => field.inputs),
    );
  }
}
