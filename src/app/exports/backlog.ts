import { setImmediate as nextTurn } from 'node:timers/promises';
import { RoaringBitmap32 } from 'roaring-wasm';
import { PAUSED_UNTIL } from '../../domain/activity/schema.ts';
import { getAny } from '../../domain/catalog/lookup.ts';
import type { Instant } from '../../domain/common/time.ts';
import {
  type Consenting,
  consentObstacle,
  pauseEndOf,
  topicObstacle,
} from '../../domain/decision/consent.ts';
import { answerStands, type DueWork, dueWork } from '../../domain/export/due.ts';
import { addressOf } from '../../domain/export/entry.ts';
import { type Export, goesByProfileId, optOutChannelOf } from '../../domain/export/export.ts';
import { exportStatus, holdoutIdOf } from '../../domain/export/status.ts';
import { topicOf } from '../../domain/topic/topic.ts';
import { NO_ROW } from '../../projections/exports/entry-table.ts';
import type { Rows } from '../../projections/membership/member-sets.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { importHold, runningImports } from '../jobs/running-import.ts';
import { personOf } from '../profiles/lookup.ts';
import type { Basics, Reads } from '../services.ts';

type Deps = Basics & Reads<'exports' | 'imports' | 'membership' | 'profiles'>;

const SLICE_ROWS = 500;

export interface DuePerson extends DueWork {
  readonly row: number;
  /** Absent when only removals of someone who no longer exists are due. */
  readonly person?: Person;
}

/**
 * Who is due in one export. It is only a cache of `dueWork`: it starts from the difference between
 * the members and the entries, and after that looks only at the rows that something changed.
 */
export class Backlog {
  /** The audiences whose changes concern it. */
  watched: readonly (string | undefined)[] = [];
  private readonly unchecked = new RoaringBitmap32();
  private readonly due = new RoaringBitmap32();
  /** Members who were not sent, and so have no entry that would report a change of consent. */
  private readonly leftOut = new RoaringBitmap32();
  /** Those who are due once the imports that changed them have ended. */
  private readonly putOff = new RoaringBitmap32();
  /** When the pause ends, of each member who is left out for one. */
  private readonly pauseEnds = new Map<number, Instant>();
  private awaitedImports: readonly string[] = [];
  private basis = '';

  constructor(
    private readonly app: Deps,
    private readonly exportId: string,
  ) {}

  rowChanged(row: number): void {
    this.unchecked.add(row);
    this.due.delete(row);
    this.putOff.delete(row);
  }

  get nextPauseEnd(): Instant {
    let next = Number.POSITIVE_INFINITY;
    for (const end of this.pauseEnds.values()) next = Math.min(next, end);
    return next;
  }

  get putOffCount(): number {
    return this.putOff.size;
  }

  /** Whether `count` has found anyone due, under the terms as they are now. It looks at nobody. */
  get hasDue(): boolean {
    return this.basis === this.basisNow() && (this.due.size > 0 || this.orphans() !== undefined);
  }

  /** While its audiences are being built, `count` would wait for them. */
  get isCountable(): boolean {
    const { membership } = this.app.models;
    const audiences = [this.exported.audienceId, holdoutIdOf(this.app.catalog, this.exported)];
    return !audiences.some((id) => id && membership.isBuilding(id));
  }

  contactChanged(row: number): void {
    if (this.leftOut.delete(row)) this.rowChanged(row);
  }

  /** How many people are due. It stops looking once it has found `enough`. */
  async count(enough = Number.POSITIVE_INFINITY): Promise<number> {
    let members = await this.members();
    this.releaseImported();
    this.releasePaused();
    while (this.unchecked.size > 0 && this.due.size < enough) {
      for (const row of this.unchecked.sliceArray(0, SLICE_ROWS)) this.check(row, members);
      await nextTurn();
      members = await this.members();
    }
    return this.due.size + (this.orphans()?.removals.length ?? 0);
  }

  /** Up to `size` of those who were found due, from the rows after `lastRow`, as they are now. */
  async batch(lastRow: number, size: number): Promise<DuePerson[]> {
    const members = await this.members();
    const orphans = lastRow < NO_ROW ? this.orphans() : undefined;
    if (orphans) return [{ row: NO_ROW, removals: orphans.removals.slice(0, size) }];

    for (;;) {
      const start = lastRow < 0 ? 0 : this.due.rank(lastRow);
      const rows = this.due.sliceArray(start, start + size);
      const people = rows.flatMap((row) => this.check(row, members) ?? []);
      if (people.length > 0 || rows.length === 0) return people;
    }
  }

  /** The `lastRow` that passes over this many of those who are due. It wraps, to leave someone. */
  rowAfterSkipping(count: number): number {
    const skipped = count % Math.max(1, this.due.size);
    return (skipped > 0 ? this.due.at(skipped - 1) : undefined) ?? Number.NEGATIVE_INFINITY;
  }

  private get exported(): Export {
    return getAny(this.app.catalog, 'exports', this.exportId);
  }

  private get terms() {
    const { exported, app } = this;
    const isActive = exportStatus(app.catalog, exported, app.clock.now()) === 'ACTIVE';
    const { generation, resyncGeneration } = exported;
    return { generation, resyncGeneration, isActive, byProfileId: goesByProfileId(exported) };
  }

  private check(row: number, members: Rows): DuePerson | undefined {
    const { app, exported } = this;
    const profile = app.models.profiles.people.peek(row);
    const person = profile && personOf(app, profile);
    const entries = app.models.exports.entries.ofRow(row, exported.id);
    const holdoutId = holdoutIdOf(app.catalog, exported);

    const work =
      person &&
      dueWork(
        entries,
        {
          profileId: person.profile.id,
          belongs: members.has(row) && !(holdoutId && person.isMember(holdoutId)),
          hasOptedOut: this.hasOptedOut(person),
          address: addressOf(person, exported.channel),
        },
        this.terms,
      );

    const pauseEnd = person && members.has(row) ? pauseEndOf(person) : undefined;
    if (pauseEnd) this.pauseEnds.set(row, pauseEnd);

    this.unchecked.delete(row);
    if (work && importHold(app, { row })) return void this.putOffRow(row);
    if (work) this.due.add(row);
    else this.due.delete(row);
    if (!work && members.has(row)) this.leftOut.add(row);
    return work && { ...work, row, person };
  }

  private putOffRow(row: number): void {
    this.due.delete(row);
    this.putOff.add(row);
    const running = runningImports(this.app).map(({ id }) => id);
    this.awaitedImports = [...new Set([...this.awaitedImports, ...running])];
  }

  private releasePaused(): void {
    const now = this.app.clock.now();
    for (const [row, end] of this.pauseEnds) {
      if (end > now) continue;
      this.pauseEnds.delete(row);
      this.rowChanged(row);
    }
  }

  private releaseImported(): void {
    const running = runningImports(this.app).map(({ id }) => id);
    if (this.awaitedImports.every((id) => running.includes(id))) return;
    this.unchecked.orInPlace(this.putOff);
    this.putOff.clear();
    this.awaitedImports = [];
  }

  /** Entries whose profile was dissolved, as one on a shared device is by another's erasure. */
  private orphans(): DueWork | undefined {
    const entries = this.app.models.exports.entries.ofRow(NO_ROW, this.exportId);
    return dueWork(entries, { belongs: false, hasOptedOut: false, address: null }, this.terms);
  }

  private get topic() {
    const { exported, app } = this;
    return topicOf(
      app.catalog,
      app.catalog.experiences.get(exported.experienceId ?? '') ?? exported,
    );
  }

  private hasOptedOut(person: Consenting): boolean {
    const channel = optOutChannelOf(this.exported);
    const { settings } = this.app.catalog;
    const ofChannel = channel && consentObstacle(person, channel, settings);
    return (ofChannel ?? topicObstacle(person, this.topic)) !== undefined;
  }

  /** The members, to be used before the next `await`. It starts afresh if the terms have changed. */
  private async members(): Promise<Rows> {
    const { membership } = this.app.models;
    for (;;) {
      const basis = this.basisNow();
      const [audienceId = '', holdoutId] = this.watched;
      const isNew = basis !== this.basis;
      const heldOut = isNew && holdoutId ? (await membership.members(holdoutId)).toArray() : [];
      const members = await membership.members(audienceId);
      if (basis !== this.basisNow()) continue;

      if (isNew) this.startAfresh(members, heldOut);
      this.basis = basis;
      return members;
    }
  }

  private basisNow(): string {
    const { catalog, models } = this.app;
    this.watched = [this.exported.audienceId, holdoutIdOf(catalog, this.exported)];
    models.membership.watch(this.watched.filter((id) => id !== undefined));
    const definitions = this.watched.map(
      (id) => models.membership.plan.byId.get(id ?? '')?.fingerprint,
    );
    const consent = [optOutChannelOf(this.exported), catalog.settings.optInChannels, this.topic];
    return JSON.stringify([this.terms, definitions, consent]);
  }

  private startAfresh(members: Rows, heldOut: readonly number[]): void {
    const { terms } = this;
    const { isActive } = terms;
    const unsent = new RoaringBitmap32(isActive ? members.toArray() : []);

    for (const entry of this.app.models.exports.entries.summaries(this.exportId)) {
      const isAnswered = entry.state === 'accepted' || entry.state === 'refused';
      const isInStep = members.has(entry.row) && answerStands(entry, terms) && !entry.hasMoved;
      const isSettled = isActive
        ? isAnswered && isInStep
        : !['leaving', 'stuck'].includes(entry.state);

      const field = (name: string) => entry.consent[name.replace(/^consent\./, '')];
      const mayBeLeftOut = entry.consent[PAUSED_UNTIL] || this.hasOptedOut({ field, now: 0 });
      if (isSettled && !mayBeLeftOut) unsent.delete(entry.row);
      else this.unchecked.add(entry.row);
    }

    this.unchecked
      .orInPlace(unsent)
      .orInPlace(this.due)
      .addMany([...heldOut]);
    this.due.clear();
    this.leftOut.clear();
    unsent.dispose();
  }
}
