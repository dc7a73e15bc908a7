import { RoaringBitmap32 } from 'roaring-wasm';
import { EVERYONE_ID } from '../../domain/audience/managed.ts';
import type { Instant } from '../../domain/common/time.ts';
import { SYSTEM_FIELDS } from '../../domain/profile/fields.ts';
import { columnsNeeded } from '../../domain/rules/columns/select.ts';
import type { RuleEnv } from '../../domain/rules/rule.ts';
import type { ColumnStore, Hold } from '../columns/column-store.ts';
import type { People } from '../profiles/people.ts';
import { Sweep } from '../sweep.ts';
import { type BulkInputs, bulkBuild } from './bulk-build.ts';
import type { MemberStore } from './member-store.ts';
import type { PlannedAudience } from './plan.ts';
import { isEntryTest } from './set-algebra.ts';
import type { UsedKeys } from './used-keys.ts';

export interface BuildDependencies extends Pick<BulkInputs, 'isWatched' | 'moved'> {
  readonly store: MemberStore;
  readonly people: People;
  readonly columns: ColumnStore;
  readonly usedKeys: UsedKeys;
  now(): Instant;
  /** Those that lack some of their history. */
  unfilledFields(): readonly string[];
  env(): RuleEnv;
  /** Evaluates these audiences, in order, for the profiles on some rows. */
  evaluateRows(audiences: readonly PlannedAudience[], from: number, to: number): void;
  onBuilt(): void;
}

interface Build {
  readonly audience: PlannedAudience;
  /** Its columns. Without them it takes a sweep over the profiles. */
  hold: Hold | undefined;
}

interface Running {
  readonly build: Build;
  readonly steps: Generator<void, void>;
  readonly touched: Set<number>;
}

/**
 * The audiences whose members are yet to be found. Each waits for those that it includes, and for
 * its columns, and is then built in bulk. Those that can have no columns share a sweep.
 */
export class Builds {
  /** The ids of those that have begun. Every evaluation of a person must include them. */
  readonly begun = new Set<string>();
  private readonly all = new Map<string, Build>();
  /** Those that wait for the history of a field. Nobody enters or leaves one meanwhile. */
  private readonly putOff = new Map<string, PlannedAudience>();
  private readonly sweep = new Sweep<Build>();
  private running: Running | undefined;

  constructor(private readonly dependencies: BuildDependencies) {}

  get isIdle(): boolean {
    return this.all.size + this.putOff.size === 0;
  }

  get canStep(): boolean {
    return this.all.size > 0;
  }

  has(audienceId: string): boolean {
    return this.all.has(audienceId) || this.putOff.has(audienceId);
  }

  /** No person needs evaluating for it yet. Builds go over everyone, so that list is always kept. */
  isWaiting(audienceId: string): boolean {
    return this.has(audienceId) && !this.begun.has(audienceId) && audienceId !== EVERYONE_ID;
  }

  /** Builds it, unless it is built or being built by this definition. */
  require(audience: PlannedAudience): void {
    const { store, people, usedKeys, unfilledFields } = this.dependencies;
    const { id, rule, fingerprint } = audience;
    if (store.builtFor(id) === fingerprint) return;
    if (this.all.get(id)?.audience.fingerprint === fingerprint) return;

    this.cancel(id);
    if (people.rowCount === 0 || (isEntryTest(rule) && !usedKeys.has(rule.key))) {
      const nobody = new RoaringBitmap32();
      if (!store.sets.of(id).isEmpty) store.setMembers(id, nobody);
      nobody.dispose();
      this.noteBuilt(audience);
    } else {
      store.setBuiltFor(id, null);
      if (unfilledFields().some((name) => audience.fields.has(name))) this.putOff.set(id, audience);
      else this.all.set(id, { audience, hold: this.holdFor(audience) });
    }
  }

  /** Takes up those that were put off, if their fields have their history now. */
  resume(): void {
    if (this.putOff.size === 0 || this.dependencies.unfilledFields().length > 0) return;
    for (const audience of [...this.putOff.values()]) this.require(audience);
  }

  cancel(audienceId: string): void {
    this.putOff.delete(audienceId);
    const build = this.all.get(audienceId);
    if (!build) return;
    if (this.running?.build === build) {
      this.running.steps.return();
      this.running = undefined;
    }
    build.hold?.release();
    this.sweep.delete(build);
    this.begun.delete(audienceId);
    this.all.delete(audienceId);
  }

  /** Tells it that a row has been evaluated for those that have begun, or emptied. */
  touch(row: number): void {
    this.running?.touched.add(row);
  }

  step(): void {
    const needsColumns = !this.running && this.beginNext();
    const { running } = this;

    if (running) {
      if (running.steps.next().done) this.finish(running.build);
    } else if (needsColumns) this.dependencies.columns.step();
    else this.sweepSome();
  }

  close(): void {
    for (const id of this.all.keys()) this.cancel(id);
  }

  private holdFor({ rule, isSetAlgebra }: PlannedAudience): Hold | undefined {
    const { columns } = this.dependencies;
    const places = isSetAlgebra ? [] : columnsNeeded(rule);
    // These would take a column for each campaign or experience, which nothing else would read.
    const isOwn = places.some(({ field }) => SYSTEM_FIELDS.includes(field));
    return !isOwn && columns.canSpare(places) ? columns.hold(places) : undefined;
  }

  /** Begins the sweeps that can begin, and a build in bulk. It answers whether any awaits columns. */
  private beginNext(): boolean {
    const now = this.dependencies.now();
    let needsColumns = false;

    for (const build of this.all.values()) {
      const { id, included } = build.audience;
      if (this.begun.has(id)) continue;

      const state = build.hold?.stateAt(now);
      if (state === 'changed' || state === 'too large') {
        build.hold?.release();
        build.hold = undefined;
      }
      if (state === 'loading') needsColumns = true;
      else if (build.hold) {
        if (included.some((each) => this.has(each.id))) continue;
        this.run(build, build.hold, now);
        break;
      } else if (included.every((each) => !this.has(each.id) || this.begun.has(each.id))) {
        this.sweep.add(build);
        this.begun.add(id);
      }
    }
    return needsColumns;
  }

  private run(build: Build, { columnOf }: Hold, now: Instant): void {
    const { store, people, columns, env, isWatched, moved } = this.dependencies;
    const touched = new Set<number>();
    const steps = bulkBuild(build.audience, {
      store,
      env: env(),
      now,
      rowCount: people.rowCount,
      columnOf,
      columnTimers: columns.timers,
      touched,
      isWatched,
      moved,
    });
    this.running = { build, steps, touched };
    this.begun.add(build.audience.id);
  }

  private sweepSome(): void {
    const { people, evaluateRows } = this.dependencies;
    const audiences = this.sweep.tasks.map(({ audience }) => audience);
    const swept = this.sweep.step(people.rowCount, (from, to) => evaluateRows(audiences, from, to));
    for (const build of swept) this.finish(build);
  }

  private finish({ audience }: Build): void {
    this.cancel(audience.id);
    this.noteBuilt(audience);
  }

  private noteBuilt({ id, fingerprint }: PlannedAudience): void {
    this.dependencies.store.setBuiltFor(id, fingerprint);
    this.dependencies.onBuilt();
  }
}
