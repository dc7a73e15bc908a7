import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Activity } from '../../domain/activity/activity.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { ProfileView } from '../../domain/profile/view.ts';
import { compileRule } from '../../domain/rules/compile.ts';
import type { Rule, Subject } from '../../domain/rules/rule.ts';
import type { ReadDatabase } from '../database.ts';
import { Listeners } from '../listeners.ts';
import type { People, ProfileChange } from '../profiles/people.ts';
import { MemberSets, type Rows } from './member-sets.ts';
import { Plan } from './plan.ts';
import { Timers } from './timers.ts';

const SLICE_ROWS = 500;

export interface MembershipChange {
  readonly audienceId: string;
  readonly row: number;
  readonly profileId: string;
  readonly entered: boolean;
  readonly at: Instant;
  /** The person's activity, if that was the cause rather than time or a new definition. */
  readonly cause?: Activity;
}

export interface MembershipDependencies {
  readonly people: People;
  readonly catalog: Catalog;
  readonly valuesMax: number;
  now(): Instant;
  /** Resolves once every field that an audience reads holds all its history. */
  fieldsFilled(): Promise<void>;
}

/** Keeps each audience's members current as profiles, definitions and the time change. */
export class Membership {
  plan: Plan;
  readonly changes = new Listeners<readonly MembershipChange[]>();
  private readonly people: People;
  private readonly sets: MemberSets;
  private readonly timers: Timers;
  /** The places of the audiences that are being built, and the row that the build has reached. */
  private stale: number[] = [];
  private builtRows = 0;
  private unannounced: MembershipChange[] = [];
  private isClosed = false;

  constructor(
    database: ReadDatabase,
    private readonly dependencies: MembershipDependencies,
  ) {
    this.people = dependencies.people;
    this.sets = new MemberSets(database);
    this.timers = new Timers(database);
    this.plan = new Plan(dependencies.catalog, dependencies.valuesMax);
    this.findStale();
  }

  /** An audience's rows, once they are current. Use the bitmap before the next `await`. */
  async members(audienceId: string): Promise<Rows> {
    await this.catchUp();
    return this.sets.of(audienceId);
  }

  /** The rows that match a rule which no audience has. */
  async select(rule: Rule): Promise<number[]> {
    await this.catchUp();
    const compiled = compileRule(rule, this.plan.ruleEnv);
    const now = this.dependencies.now();
    const rows: number[] = [];

    for (let from = 0; from < this.people.rowCount; from += SLICE_ROWS) {
      for (const profile of this.people.between(from, from + SLICE_ROWS)) {
        const view = new ProfileView(profile, now, this.plan.viewSettings);
        if (compiled.matches(this.subjectOf(view), now)) rows.push(profile.row);
      }
      await nextTurn();
    }
    return rows;
  }

  /** Finishes builds and fires due timers, a slice at a time so that other requests get a turn. */
  async catchUp(): Promise<void> {
    await this.dependencies.fieldsFilled();
    const now = this.dependencies.now();
    while (!this.isClosed && (this.buildSlice() || this.fireTimers(now))) {
      this.announce();
      await nextTurn();
    }
  }

  catalogChanged(catalog: Catalog): void {
    const before = this.plan;
    this.plan = new Plan(catalog, this.dependencies.valuesMax, before);
    this.findStale();
  }

  profilesChanged(changes: readonly ProfileChange[]): void {
    for (const { profile, inputs, isRemoved, cause } of changes) {
      if (isRemoved) this.removeRow(profile);
      else this.evaluate(profile, inputs && this.readersOf(inputs), cause);
    }
    this.announce();
  }

  close(): void {
    this.isClosed = true;
    for (const id of this.sets.ids()) this.sets.drop(id);
  }

  private findStale(): void {
    for (const id of this.sets.ids()) {
      if (!this.plan.byId.has(id)) this.sets.drop(id);
    }

    const stale = this.plan.audiences.filter(
      ({ id, fingerprint }) => this.sets.builtFor(id) !== fingerprint,
    );
    for (const { id } of stale) this.sets.markBuilt(id, undefined);
    this.stale = stale.map(({ index }) => index);
    this.builtRows = 0;
    if (this.people.rowCount === 0) this.buildSlice();
  }

  private buildSlice(): boolean {
    if (this.stale.length === 0) return false;

    const profiles = this.people.between(this.builtRows, this.builtRows + SLICE_ROWS);
    for (const profile of profiles) this.evaluate(profile, []);
    this.builtRows += SLICE_ROWS;

    if (this.builtRows >= this.people.rowCount) {
      for (const { id, fingerprint } of this.plan.audiences) this.sets.markBuilt(id, fingerprint);
      this.stale = [];
    }
    return true;
  }

  private fireTimers(now: Instant): boolean {
    const rows = this.timers.someDue(now);
    for (const row of rows) {
      const profile = this.people.profile(row);
      if (profile) this.evaluate(profile, undefined);
      else this.timers.set(row);
    }
    return rows.length > 0;
  }

  private readersOf(cells: ReadonlySet<string>): number[] {
    return [...cells].flatMap((cell) => this.plan.readers.get(cell) ?? []);
  }

  /** Evaluates the audiences at `places`, or all. Those being built always come along. */
  private evaluate(profile: Profile, places: number[] | undefined, cause?: Activity): void {
    const { row } = profile;
    const now = this.dependencies.now();
    const view = new ProfileView(profile, now, this.plan.viewSettings);
    const subject = this.subjectOf(view);

    // An overdue timer means that any of the row's memberships may be out of date.
    const isPartial = places !== undefined && this.timers.get(row) > now;
    const wanted = isPartial ? new Set([...places, ...this.stale]) : undefined;
    let timer = isPartial ? this.timers.get(row) : Number.POSITIVE_INFINITY;

    for (const { id, index, compiled, readsChangingField, dependents } of this.plan.audiences) {
      if (wanted && !wanted.has(index)) continue;

      const entered = compiled.matches(subject, now);
      if (this.sets.set(id, row, entered)) {
        for (const dependent of dependents) wanted?.add(dependent);
        this.note({ audienceId: id, row, profileId: profile.id, entered, at: now, cause });
      }

      const fieldChange = readsChangingField ? view.nextChange() : undefined;
      timer = Math.min(timer, compiled.nextChange(subject, now) ?? timer, fieldChange ?? timer);
    }
    this.timers.set(row, timer);
  }

  private subjectOf(view: ProfileView): Subject {
    return {
      field: (name, key) => view.field(name, key),
      isMember: (audienceId) => this.sets.of(audienceId).has(view.profile.row),
    };
  }

  private removeRow({ row, id: profileId }: Profile): void {
    const at = this.dependencies.now();
    for (const { id } of this.plan.audiences) {
      const left = this.sets.set(id, row, false);
      if (left) this.note({ audienceId: id, row, profileId, entered: false, at });
    }
    this.timers.set(row);
  }

  private note(change: MembershipChange): void {
    if (this.changes.any) this.unannounced.push(change);
  }

  private announce(): void {
    const changes = this.unannounced;
    this.unannounced = [];
    if (changes.length > 0) this.changes.emit(changes);
  }
}
