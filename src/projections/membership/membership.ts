import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Activity } from '../../domain/activity/activity.ts';
import { EVERYONE_ID } from '../../domain/audience/managed.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import type { Limits } from '../../domain/common/limits.ts';
import { type Instant, NEVER } from '../../domain/common/time.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { ProfileView } from '../../domain/profile/view.ts';
import type { Bitset } from '../../domain/rules/columns/bitset.ts';
import type { CatalogProjection } from '../catalog/catalog-projection.ts';
import { ColumnStore } from '../columns/column-store.ts';
import type { ReadDatabase } from '../database.ts';
import { Listeners } from '../listeners.ts';
import type { People, ProfileChange } from '../profiles/people.ts';
import type { ProfileProjection } from '../profiles/profile-projection.ts';
import type { Projection } from '../projection.ts';
import { SharedWork } from '../slices.ts';
import { PARTITION_ROWS } from '../stored-rows.ts';
import { Sweep } from '../sweep.ts';
import type { Rows } from './member-sets.ts';
import { MemberStore } from './member-store.ts';
import { Person, Plan, type PlannedAudience } from './plan.ts';
import { RowEvaluation } from './row-evaluation.ts';
import { type RowFields, RowReader } from './row-reader.ts';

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
  readonly catalog: Pick<CatalogProjection, 'current' | 'thresholds'>;
  readonly profiles: Pick<ProfileProjection, 'people' | 'changed' | 'backfill'>;
  readonly limits: Pick<Limits, 'setValues' | 'columnBytes'>;
  now(): Instant;
}

/** The names of a profile's cells that changed. */
type Changed = ReadonlySet<string>;
const NO_CELLS: Changed = new Set();

/** Keeps each audience's members current as profiles, definitions and the time change. */
export class Membership implements Projection {
  plan: Plan;
  readonly columns: ColumnStore;
  readonly changes = new Listeners<readonly MembershipChange[]>();
  /** Tells when audiences have been built. */
  readonly built = new Listeners<void>();
  /** How many times it has tested one person against one audience. */
  evaluations = 0;
  private planned: Catalog;
  private thresholdsRevision: number;
  private readonly people: People;
  private readonly store: MemberStore;
  /** The ids of the audiences that are being built. */
  private readonly builds = new Sweep<string>();
  /** Their places in the plan, in order. */
  private building: number[] = [];
  /** Those whose build waits for the history of a field. Nobody enters or leaves one meanwhile. */
  private waiting = new Set<string>();
  private readonly work = new SharedWork(() => this.step());
  private unannounced: MembershipChange[] = [];
  private wanted = new Uint8Array();
  private isClosed = false;

  constructor(
    database: ReadDatabase,
    private readonly dependencies: MembershipDependencies,
  ) {
    const { catalog, profiles, limits, now } = dependencies;
    const { people, backfill } = profiles;
    this.people = people;
    this.store = new MemberStore(database);
    this.planned = catalog.current;
    this.plan = new Plan(this.planned, limits.setValues, catalog.thresholds);
    this.thresholdsRevision = catalog.thresholds.revision;
    this.columns = new ColumnStore(this.plan, {
      people,
      now,
      fieldsFilled: (isRead) => backfill.catchUpIfRead(isRead),
      bytesMax: limits.columnBytes,
    });
    if (this.store.sets.of(EVERYONE_ID).size === 0) this.listEveryone();
    this.startBuilds();
  }

  /** An audience's rows, once they are current. Use the bitmap before the next `await`. */
  async members(audienceId: string): Promise<Rows> {
    await this.catchUp([audienceId]);
    return this.store.sets.of(audienceId);
  }

  /** Its members without waiting. Nothing, while it is being built or does not exist. */
  knownMembers(audienceId: string): Rows | undefined {
    const isKnown = this.plan.byId.has(audienceId) && !this.isBuilding(audienceId);
    return isKnown ? this.store.sets.of(audienceId) : undefined;
  }

  knownSize(audienceId: string): number | undefined {
    return this.knownMembers(audienceId)?.size;
  }

  /** The rows as they stand, for the column driver. Catch up first. */
  bitsOf(audienceId: string): Bitset {
    return this.store.sets.bitsOf(audienceId);
  }

  /**
   * A stored profile as it is now. Wherever the members are current they say which audiences it is
   * in, which is far quicker than the rules. Use it before the next `await`.
   */
  personNow(profile: Profile): Person {
    const { row } = profile;
    const { store } = this;
    const now = this.dependencies.now();
    const isBehindClock = store.timers.get(row) <= now;
    const isAheadOfClock = store.evaluatedAt > now;
    if (isBehindClock || isAheadOfClock) return new Person(profile, now, this.plan);

    return new Person(profile, now, this.plan, (id) =>
      this.isBuilding(id) ? undefined : store.sets.of(id).has(row),
    );
  }

  /** No later than the first moment at which time alone can move anyone. */
  get nextTimerAt(): Instant {
    return this.store.timers.soonest;
  }

  isBuilding(audienceId: string): boolean {
    return this.builds.has(audienceId) || this.waiting.has(audienceId);
  }

  /** Fires due timers and finishes the builds of these audiences, or of all, in slices. */
  async catchUp(audienceIds?: readonly string[]): Promise<void> {
    const { byId } = this.plan;
    await this.dependencies.profiles.backfill.catchUpIfRead((field) =>
      (audienceIds ?? [...byId.keys()]).some((id) => byId.get(id)?.fields.has(field)),
    );

    const now = this.dependencies.now();
    const isBuilt = () => audienceIds?.every((id) => !this.builds.has(id)) ?? this.builds.isIdle;
    await this.work.until(
      () => this.isClosed || (isBuilt() && this.store.timers.firstDue(now) === undefined),
    );

    // A definition may have changed meanwhile.
    const isWaiting = audienceIds?.some((id) => this.waiting.has(id)) ?? this.waiting.size > 0;
    if (isWaiting && !this.isClosed) await nextTurn().then(() => this.catchUp(audienceIds));
  }

  settle(): void {
    const { catalog, profiles } = this.dependencies;
    const hasNewThresholds = catalog.thresholds.revision !== this.thresholdsRevision;
    if (catalog.current !== this.planned || hasNewThresholds) this.catalogChanged(catalog.current);
    if (profiles.changed.length > 0) this.profilesChanged(profiles.changed);
    const isFilled = this.waiting.size > 0 && profiles.backfill.unfilledFields().length === 0;
    if (isFilled) this.startBuilds(this.plan);
  }

  announce(): void {
    const changes = this.unannounced;
    if (changes.length === 0) return;
    this.unannounced = [];
    this.changes.emit(changes);
  }

  close(): void {
    this.isClosed = true;
    this.columns.close();
    this.store.close();
  }

  private catalogChanged(catalog: Catalog): void {
    const before = this.plan;
    this.planned = catalog;
    this.plan = new Plan(catalog, this.dependencies.limits.setValues, before.thresholds, before);
    this.thresholdsRevision = before.thresholds.revision;
    this.columns.planChanged(this.plan);
    this.startBuilds(before);
  }

  private profilesChanged(changes: readonly ProfileChange[]): void {
    this.columns.profilesChanged(changes);
    for (const { profile, inputs, isRemoved, cause } of changes) {
      if (isRemoved) this.removeRow(profile);
      else this.evaluateProfile(profile, inputs, cause);
    }
  }

  /** Builds go over these rows, so they come first when the members start afresh. */
  private listEveryone(): void {
    for (let from = 0; from < this.people.rowCount; from += PARTITION_ROWS) {
      for (const row of this.people.idsBetween(from, from + PARTITION_ROWS).keys()) {
        this.store.setMember(EVERYONE_ID, row, true);
      }
    }
  }

  private startBuilds(before?: Plan): void {
    const { plan, builds, store } = this;
    store.keep((id) => plan.byId.has(id));
    const unfilled = this.dependencies.profiles.backfill.unfilledFields();
    const waiting = plan.audiences.filter(({ fields }) =>
      unfilled.some((name) => fields.has(name)),
    );
    this.waiting = new Set(waiting.map(({ id }) => id));
    for (const id of this.waiting) store.setBuiltFor(id, undefined);
    for (const id of builds.tasks)
      if (!plan.byId.has(id) || this.waiting.has(id)) builds.delete(id);

    for (const { id, fingerprint } of plan.audiences) {
      const isUnderWay = builds.has(id) && before?.byId.get(id)?.fingerprint === fingerprint;
      if (isUnderWay || this.waiting.has(id) || store.builtFor(id) === fingerprint) continue;
      store.setBuiltFor(id, undefined);
      builds.add(id);
    }
    this.noteBuilt([]);
    if (this.people.rowCount === 0) this.buildSome();
  }

  private noteBuilt(ids: readonly string[]): void {
    for (const { id, fingerprint } of this.plan.audiences) {
      if (ids.includes(id)) this.store.setBuiltFor(id, fingerprint);
    }
    this.building = this.plan.audiences.flatMap(({ id, index }) =>
      this.builds.has(id) ? index : [],
    );
  }

  private step(): boolean {
    if (this.isClosed) return false;
    const due = this.store.timers.firstDue(this.dependencies.now());
    if (due === undefined && this.builds.isIdle) return false;

    if (due === undefined) this.buildSome();
    else this.fire(due);
    this.announce();
    return true;
  }

  private fire(row: number): void {
    const profile = this.people.profile(row);
    if (profile) this.evaluateProfile(profile, NO_CELLS);
    else this.store.setTimer(row);
  }

  private buildSome(): void {
    const built = this.builds.step(this.people.rowCount, (from, to) => this.buildRows(from, to));
    if (built.length === 0) return;
    this.noteBuilt(built);
    this.built.emit();
  }

  /**
   * One audience at a time, since the rules of a thousand do not fit the processor's caches. Whatever
   * includes an audience that is being built is being built too.
   */
  private buildRows(from: number, to: number): void {
    const { people, plan, columns, store } = this;
    const now = this.dependencies.now();
    const reader = new RowReader({ people, plan, columns, now, from, to });
    const inUse = store.sets.of(EVERYONE_ID);

    const rows: RowEvaluation[] = [];
    for (let row = from; row < to; row++) {
      if (!inUse.has(row)) continue;
      rows.push(new RowEvaluation(store, reader.fieldsAt(row), now, store.timers.get(row)));
    }
    for (const place of this.building) {
      for (const row of rows) this.evaluate(plan.audiences[place] as PlannedAudience, row);
    }
    for (const row of rows) row.finish();
  }

  /** Evaluates the audiences that read the changed cells, or all. Those being built always come along. */
  private evaluateProfile(profile: Profile, changed: Changed | undefined, cause?: Activity): void {
    const { plan, store } = this;
    const { row } = profile;
    const now = this.dependencies.now();
    const view = new ProfileView(profile, now, plan.viewSettings);
    const fields: RowFields = {
      row,
      profileId: () => profile.id,
      field: (name, key) => view.field(name, key),
      nextChange: () => view.nextChange(),
    };

    const isDue = store.timers.get(row) <= now;
    const wanted = changed && this.placesFor(changed, isDue);
    const timer = wanted && !isDue ? store.timers.get(row) : NEVER;
    const evaluation = new RowEvaluation(store, fields, now, timer);

    const { audiences } = plan;
    for (let place = 0; place < audiences.length; place++) {
      if (wanted?.[place] === 0) continue;
      const audience = audiences[place] as PlannedAudience;
      const hasChanged = this.evaluate(audience, evaluation, cause);
      if (hasChanged && wanted) for (const dependent of audience.dependents) wanted[dependent] = 1;
    }
    evaluation.finish();
  }

  /** Answers whether the person entered or left. */
  private evaluate(audience: PlannedAudience, person: RowEvaluation, cause?: Activity): boolean {
    if (this.waiting.size > 0 && this.waiting.has(audience.id)) return false;
    this.evaluations += 1;
    if (!person.update(audience)) return false;

    if (this.changes.any) {
      const { fields, now: at } = person;
      const { id: audienceId } = audience;
      const entered = person.isMember(audienceId);
      const profileId = fields.profileId();
      this.unannounced.push({ audienceId, row: fields.row, profileId, entered, at, cause });
    }
    return true;
  }

  /** Marks each place in the plan that needs evaluating. The next call overwrites the answer. */
  private placesFor(changed: Changed, isDue: boolean): Uint8Array {
    const { audiences, readers, timed } = this.plan;
    if (this.wanted.length !== audiences.length) this.wanted = new Uint8Array(audiences.length);

    const wanted = this.wanted.fill(0);
    for (const place of this.building) wanted[place] = 1;
    if (isDue) for (const place of timed) wanted[place] = 1;
    for (const cell of changed) {
      const places = readers.get(cell);
      if (places) for (const place of places) wanted[place] = 1;
    }
    return wanted;
  }

  private removeRow({ row, id: profileId }: Profile): void {
    const at = this.dependencies.now();
    for (const { id } of this.plan.audiences) {
      if (this.store.setMember(id, row, false) && this.changes.any) {
        this.unannounced.push({ audienceId: id, row, profileId, entered: false, at });
      }
    }
    this.store.setTimer(row);
  }
}
