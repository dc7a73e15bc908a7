import { setImmediate as nextTurn } from 'node:timers/promises';
import { EVERYONE_ID } from '../../domain/audience/managed.ts';
import type { Limits } from '../../domain/common/limits.ts';
import { type Instant, NEVER } from '../../domain/common/time.ts';
import { CONVERTED, DELIVERED } from '../../domain/profile/deliveries.ts';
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
import { Builds } from './builds.ts';
import { ImpliedSets } from './implied-sets.ts';
import { type Rows, toBitset } from './member-sets.ts';
import { MemberStore } from './member-store.ts';
import { Person, Plan, type PlannedAudience } from './plan.ts';
import { RowEvaluation } from './row-evaluation.ts';
import { GROUP_SIZE, type Mask, Schedule } from './schedule.ts';
import { UsedKeys } from './used-keys.ts';

export interface MembershipChange {
  readonly audienceId: string;
  readonly row: number;
  /** A build has read no profile, and does not know it. */
  readonly profileId?: string;
  readonly entered: boolean;
  readonly at: Instant;
}

export interface MembershipDependencies {
  readonly catalog: Pick<CatalogProjection, 'current' | 'thresholds'>;
  readonly profiles: Pick<ProfileProjection, 'people' | 'changed' | 'scrubbed' | 'backfill'>;
  readonly limits: Pick<Limits, 'setValues' | 'columnBytes'>;
  now(): Instant;
}

const NO_CELLS = new Set<string>();

function isNewcomer({ isNew, profile: { facts } }: ProfileChange): boolean {
  return isNew === true && !facts.has(DELIVERED) && !facts.has(CONVERTED);
}

/** Keeps each audience's members current as profiles, definitions and the time change. */
export class Membership implements Projection {
  plan: Plan;
  readonly columns: ColumnStore;
  /** Tells who enters and leaves the audiences that anyone has asked to `watch`. */
  readonly changes = new Listeners<readonly MembershipChange[]>();
  /** Tells when audiences have been built. */
  readonly built = new Listeners<void>();
  /** How many times it has tested one profile against one audience. */
  evaluations = 0;
  private readonly people: People;
  private readonly store: MemberStore;
  private readonly implied: ImpliedSets;
  private readonly usedKeys: UsedKeys;
  private readonly builds: Builds;
  private readonly watched = new Set<string>();
  private readonly work = new SharedWork(() => this.step());
  /** Made when it is first needed, since the catalog often changes many times in a row. */
  private schedule: Schedule | undefined;
  private unannounced: MembershipChange[] = [];
  private thresholdsRevision: number;
  private isClosed = false;

  constructor(
    database: ReadDatabase,
    private readonly dependencies: MembershipDependencies,
  ) {
    const { catalog, profiles, limits, now } = dependencies;
    const { people, backfill } = profiles;
    this.people = people;
    this.store = new MemberStore(database);
    this.implied = new ImpliedSets(this.store.sets, (id) => this.store.holds(id));
    this.usedKeys = new UsedKeys(database, catalog.current);
    this.plan = new Plan(catalog.current, limits.setValues, catalog.thresholds);
    this.thresholdsRevision = catalog.thresholds.revision;
    this.columns = new ColumnStore(database, this.plan, {
      people,
      now,
      fieldsFilled: (isRead) => backfill.catchUpIfRead(isRead),
      bytesMax: limits.columnBytes,
    });
    this.builds = new Builds({
      store: this.store,
      people,
      columns: this.columns,
      usedKeys: this.usedKeys,
      now,
      unfilledFields: () => backfill.unfilledFields(),
      env: () => this.plan.ruleEnv,
      evaluateRows: (audiences, from, to) => this.evaluateRows(audiences, from, to),
      isWatched: (id) => this.watched.has(id),
      moved: (audienceId, row, entered) =>
        this.unannounced.push({ audienceId, row, entered, at: now() }),
      onBuilt: () => this.built.emit(),
    });
    if (this.store.sets.of(EVERYONE_ID).size === 0) this.listEveryone();
    this.followPlan();
  }

  /** An audience's rows, once they are current. Use the bitmap before the next `await`. */
  async members(audienceId: string): Promise<Rows> {
    await this.catchUp([audienceId]);
    return this.implied.of(audienceId);
  }

  /** Its members without waiting. Nothing, while it is being built or does not exist. */
  knownMembers(audienceId: string): Rows | undefined {
    const isKnown = this.plan.byId.has(audienceId) && !this.isBuilding(audienceId);
    return isKnown ? this.implied.of(audienceId) : undefined;
  }

  knownSize(audienceId: string): number | undefined {
    return this.knownMembers(audienceId)?.size;
  }

  /** The rows as they stand, for the column driver. Catch up first. */
  bitsOf(audienceId: string): Bitset {
    const { implied, store } = this;
    return implied.get(audienceId)
      ? toBitset(implied.of(audienceId))
      : store.sets.bitsOf(audienceId);
  }

  /** From now on `changes` tells of these audiences. Call it before reading their members. */
  watch(audienceIds: Iterable<string>): void {
    for (const id of audienceIds) {
      this.watched.add(id);
      this.keep(id);
    }
  }

  /**
   * A stored profile as it is now. Wherever the members are current they say which audiences it is
   * in, which is far quicker than the rules. Use it before the next `await`.
   */
  personNow(profile: Profile): Person {
    const { row } = profile;
    const { implied, store } = this;
    const now = this.dependencies.now();
    const isBehindClock = store.timers.get(row) <= now;
    const isAheadOfClock = store.evaluatedAt > now;
    if (isBehindClock || isAheadOfClock) return new Person(profile, now, this.plan);

    return new Person(profile, now, this.plan, (id) =>
      this.isBuilding(id) ? undefined : implied.testOf(id)(row),
    );
  }

  /** No later than the first moment at which time alone can move anyone. */
  get nextTimerAt(): Instant {
    return this.store.timers.soonest;
  }

  isBuilding(audienceId: string): boolean {
    if (this.builds.isIdle) return false;
    const sources = this.implied.get(audienceId)?.included;
    return sources?.some(({ id }) => this.isBuilding(id)) ?? this.builds.has(audienceId);
  }

  /** Fires due timers and finishes the builds of these audiences, or of all, in slices. */
  async catchUp(audienceIds?: readonly string[]): Promise<void> {
    const { byId } = this.plan;
    await this.dependencies.profiles.backfill.catchUpIfRead((field) =>
      (audienceIds ?? [...byId.keys()]).some((id) => byId.get(id)?.fields.has(field)),
    );

    if (this.isClosed) return;
    const { builds, store } = this;
    builds.resume();

    const now = this.dependencies.now();
    const isBuilt = () => audienceIds?.every((id) => !this.isBuilding(id)) ?? builds.isIdle;
    const isDone = () => (isBuilt() || !builds.canStep) && store.timers.firstDue(now) === undefined;
    await this.work.until(() => this.isClosed || isDone());

    // A definition may have changed meanwhile, to one that waits for a field.
    if (!isBuilt()) await nextTurn().then(() => this.catchUp(audienceIds));
  }

  settle(): void {
    const { catalog, profiles } = this.dependencies;
    const hasNewThresholds = catalog.thresholds.revision !== this.thresholdsRevision;
    if (catalog.current !== this.plan.catalog || hasNewThresholds) this.replan();

    const kept: ProfileChange[] = [];
    for (const change of profiles.changed) {
      this.usedKeys.note(change);
      if (change.isRemoved) this.removeRow(change.profile);
      else kept.push(change);
    }
    for (let from = 0; from < kept.length; from += GROUP_SIZE) {
      this.evaluateGroup(kept.slice(from, from + GROUP_SIZE));
    }
    if (profiles.changed.length > 0) this.columns.fitBudget();
    if (profiles.scrubbed.length > 0) this.columns.scrub(profiles.scrubbed);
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
    this.builds.close();
    this.implied.replaceAll(new Map());
    this.store.close();
  }

  private replan(): void {
    const { catalog, limits } = this.dependencies;
    const before = this.plan;
    this.plan = new Plan(catalog.current, limits.setValues, catalog.thresholds);
    this.thresholdsRevision = catalog.thresholds.revision;
    this.columns.planChanged(this.plan);
    this.followPlan(before);
  }

  /** Builds go over these rows, so they come first when the members start afresh. */
  private listEveryone(): void {
    for (let from = 0; from < this.people.rowCount; from += PARTITION_ROWS) {
      for (const row of this.people.idsBetween(from, from + PARTITION_ROWS).keys()) {
        this.store.setMember(EVERYONE_ID, row, true);
      }
    }
  }

  /** A generated segment is implied until it is watched, or something that is kept includes it. */
  private followPlan(before?: Plan): void {
    const { plan, builds, store, watched } = this;
    const implied = new Map<string, PlannedAudience>();
    const keep = (audience: PlannedAudience) => {
      for (const each of audience.included) if (implied.delete(each.id)) keep(each);
      builds.require(audience);
    };

    for (const audience of plan.byId.values()) {
      const { id, canBeImplied } = audience;
      if (canBeImplied && !watched.has(id) && !store.holds(id)) implied.set(id, audience);
      else if (before?.byId.get(id) !== audience || !store.holds(id)) keep(audience);
    }
    for (const id of store.audiences()) {
      if (plan.byId.has(id)) continue;
      builds.cancel(id);
      store.drop(id);
    }
    this.implied.replaceAll(implied);
    this.schedule = undefined;
  }

  /** An implied segment is kept from now on, as if it always had been. */
  private keep(audienceId: string): void {
    const audience = this.implied.get(audienceId);
    if (!audience) return;
    for (const { id } of audience.included) this.keep(id);

    if (!this.isBuilding(audienceId)) {
      this.store.setMembers(audienceId, this.implied.of(audienceId));
      this.store.setBuiltFor(audienceId, audience.fingerprint);
    }
    this.implied.delete(audienceId);
    this.builds.require(audience);
    this.schedule = undefined;
  }

  private step(): boolean {
    if (this.isClosed) return false;
    const due = this.store.timers.firstDue(this.dependencies.now());
    if (due === undefined && !this.builds.canStep) return false;

    if (due === undefined) this.builds.step();
    else this.fire(due);
    this.announce();
    return true;
  }

  private fire(row: number): void {
    const profile = this.people.profile(row);
    if (profile) this.evaluateGroup([{ profile, inputs: NO_CELLS }]);
    else this.store.setTimer(row);
  }

  private currentSchedule(): Schedule {
    this.schedule ??= new Schedule(
      [...this.plan.byId.values()].filter(({ id }) => !this.implied.get(id)),
    );
    return this.schedule;
  }

  private viewOf(profile: Profile): ProfileView {
    return new ProfileView(profile, this.dependencies.now(), this.plan.viewSettings);
  }

  private evaluateRows(audiences: readonly PlannedAudience[], from: number, to: number): void {
    const { store } = this;
    const people = this.people
      .between(from, to)
      .map((each) => new RowEvaluation(store, this.viewOf(each), store.timers.get(each.row)));
    for (const audience of audiences) for (const person of people) this.evaluate(audience, person);
    for (const person of people) person.finish();
  }

  /** Evaluates the audiences that read what changed of each person. */
  private evaluateGroup(changes: readonly ProfileChange[]): void {
    const { builds } = this;
    const schedule = this.currentSchedule();
    const people = changes.map((change, index) => this.begin(change, schedule, 1 << index));
    for (const id of builds.begun) schedule.want(id, (1 << people.length) - 1);

    const { isIdle } = builds;
    schedule.run((audience, wanted) => {
      if (!isIdle && builds.isWaiting(audience.id)) return 0;
      let moved: Mask = 0;
      for (let index = 0; index < people.length; index++) {
        const bit = wanted & (1 << index);
        if (bit && this.evaluate(audience, people[index] as RowEvaluation)) moved |= bit;
      }
      return moved;
    });

    for (const person of people) {
      person.finish();
      builds.touch(person.row);
    }
  }

  private begin(change: ProfileChange, schedule: Schedule, bit: Mask): RowEvaluation {
    const { store } = this;
    const { profile, inputs } = change;
    const view = this.viewOf(profile);
    this.columns.update(view, inputs);

    if (isNewcomer(change)) {
      schedule.wantForNewcomers(bit);
      return new RowEvaluation(store, view, NEVER, true);
    }
    const timer = store.timers.get(profile.row);
    const isDue = timer <= view.now;
    if (inputs) schedule.wantReadersOf(inputs, bit);
    else schedule.wantAll(bit);
    if (isDue) schedule.wantTimed(bit);
    return new RowEvaluation(store, view, inputs && !isDue ? timer : NEVER);
  }

  /** Answers whether the person entered or left. */
  private evaluate(audience: PlannedAudience, person: RowEvaluation): boolean {
    this.evaluations += 1;
    if (!person.update(audience)) return false;

    const { id: audienceId } = audience;
    if (this.watched.has(audienceId)) {
      const { profile, now: at } = person.view;
      const entered = person.isMember(audienceId);
      const { row, id: profileId } = profile;
      this.unannounced.push({ audienceId, row, profileId, entered, at });
    }
    return true;
  }

  private removeRow({ row, id: profileId }: Profile): void {
    const at = this.dependencies.now();
    for (const id of this.store.audiences()) {
      if (this.store.setMember(id, row, false) && this.watched.has(id)) {
        this.unannounced.push({ audienceId: id, row, profileId, entered: false, at });
      }
    }
    this.store.setTimer(row);
    this.columns.clearRow(row);
    this.builds.touch(row);
  }
}
