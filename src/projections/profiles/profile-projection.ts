import type { Activity } from '../../domain/activity/activity.ts';
import { KEY_LENGTH, type KeyOf } from '../../domain/activity/identifiers.ts';
import type { Resendable } from '../../domain/activity/resends.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import type { Limits } from '../../domain/common/limits.ts';
import { isEntryEvent } from '../../domain/export/entry.ts';
import {
  affectedBy,
  applyErasure,
  type Erasure,
  takesFrom,
  wasErasedFrom,
} from '../../domain/identity/erasure.ts';
import { holderOf, profileById } from '../../domain/identity/graph.ts';
import { applySplit, type Split, upholdSplit } from '../../domain/identity/split.ts';
import { isRunEvent } from '../../domain/journey/run/events.ts';
import { isDecision, isEvent, isMarker } from '../../domain/log/events.ts';
import { activityStream, CONFIG_STREAM, deliveryOwner } from '../../domain/log/streams.ts';
import { isSendEvent } from '../../domain/message/events.ts';
import { computationsIn } from '../../domain/profile/computed/computation.ts';
import { type Profile, profileIdsOf, rowsOf, spanId } from '../../domain/profile/profile.ts';
import { recordDeliveryEvent, talliesAmong } from '../../domain/profile/record-event.ts';
import { topicFieldsOf } from '../../domain/topic/fields.ts';
import { type EventStore, NO_STREAM, type StoredEvent } from '../../store/event-store.ts';
import type { Checkpoint, ReadDatabase } from '../database.ts';
import type { ErasedEvents } from '../erasures/erased-events.ts';
import { Listeners } from '../listeners.ts';
import type { Projection } from '../projection.ts';
import { Table } from '../table.ts';
import { ActivityApplier } from './activity-applier.ts';
import { Backfill } from './backfill.ts';
import { BrowserViews } from './browser-views.ts';
import { FieldRegistry } from './field-registry.ts';
import { NumberHolders } from './number-holders.ts';
import { PassedOverLog } from './passed-over-log.ts';
import { People, type ProfileChange } from './people.ts';
import { readPerson } from './person-events.ts';
import { Refolder } from './refolder.ts';
import { SearchIndex } from './search-index.ts';
import { StopTable } from './stop-table.ts';
import { Undoer } from './undoer.ts';

export interface ProfileDependencies {
  readonly store: EventStore;
  readonly keyOf: KeyOf;
  readonly limits: Limits;
}

export interface AppliedActivity {
  readonly profileId: string;
  readonly event: StoredEvent;
}

/** Resolves activity into profiles, and folds it into their facts. */
export class ProfileProjection implements Projection {
  readonly people: People;
  readonly fields: FieldRegistry;
  readonly backfill: Backfill;
  readonly search: SearchIndex;
  readonly views: BrowserViews;
  readonly passedOver: PassedOverLog;
  readonly undoer: Undoer;
  readonly stops: StopTable;
  /** The person whom the event in hand went to, if it is an activity that was not left out. */
  lastTaker: Profile | undefined;
  readonly arrivals = new Listeners<readonly AppliedActivity[]>();
  private readonly arrived: AppliedActivity[] = [];
  /** What changed in the run of events that is being settled. */
  changed: readonly ProfileChange[] = [];
  /** The rows of which that run must leave no trace, those that their people had before included. */
  scrubbed: readonly number[] = [];
  readonly changes = new Listeners<readonly ProfileChange[]>();
  /** Tells of each event that an erasure covers, and that reached the log after it or escaped it. */
  readonly leftovers = new Listeners<StoredEvent>();
  /** Tells of each profile whose events are folded afresh, since they or their meaning changed. */
  readonly refolds = new Listeners<Profile>();
  private readonly deliveryRevisions: Table<string, number>;
  private readonly fences: Table<string, string>;
  /** Of the last event that was applied. */
  private position: string;
  private readonly erasedRows: number[] = [];
  private readonly refolder: Refolder;
  private readonly numberHolders: NumberHolders;
  private readonly activities: ActivityApplier;

  constructor(
    database: ReadDatabase,
    dependencies: ProfileDependencies,
    catalog: () => Catalog,
    private readonly deleted: ErasedEvents,
  ) {
    this.people = new People(database, dependencies.limits.setValues);
    this.fields = new FieldRegistry(
      database,
      () => computationsIn(catalog()),
      () => topicFieldsOf(catalog().topics),
    );
    this.search = new SearchIndex(database, this.people);
    this.passedOver = new PassedOverLog(database);

    const { store, keyOf, limits } = dependencies;
    this.stops = new StopTable(database, keyOf);
    this.numberHolders = new NumberHolders(database, this.people, this.stops);
    const folding = { store, valuesMax: limits.setValues, computations: this.fields.computed };
    const erasedAt = (key: string) => this.people.link(key)?.erasedAt;
    const isUndone = (event: StoredEvent) => this.undoer.covers(event);
    this.views = new BrowserViews(database, { ...folding, keyOf, erasedAt, isUndone });
    this.refolder = new Refolder({
      ...folding,
      deleted,
      onRefold: (each) => this.refolds.emit(each),
    });
    this.activities = new ActivityApplier(database, {
      people: this.people,
      fields: this.fields,
      views: this.views,
      passedOver: this.passedOver,
      refolder: this.refolder,
      deleted,
      keyOf,
      limits,
      onLeftover: (event) => this.leftovers.emit(event),
    });
    const { people, fields, refolder, activities } = this;
    this.undoer = new Undoer(database, { people, fields, refolder, activities, keyOf, limits });
    this.undoer.steps.add(() => this.views.foldAfresh());

    this.position = database.load<Checkpoint>('checkpoint')?.position ?? '';
    this.backfill = new Backfill(database, {
      people: this.people,
      valuesMax: dependencies.limits.setValues,
      catalog,
      readEvents: ({ spans }) => readPerson(dependencies.store, spans),
      position: () => this.position,
      announce: () => database.settleRequests.emit(),
    });
    this.deliveryRevisions = new Table(database, { name: 'delivery_revisions', keyType: 'TEXT' });
    this.fences = new Table(database, { name: 'delivery_fences', keyType: 'TEXT' });
  }

  isResend(key: string, activity: Resendable): boolean {
    return this.activities.isResend(key, activity);
  }

  /** The revision at which to append to a profile's delivery stream. */
  deliveryRevision(profileId: string): number {
    return this.deliveryRevisions.get(profileId) ?? NO_STREAM;
  }

  /** The id of the profile that fenced this one's delivery stream, having absorbed it. */
  fencedBy(profileId: string): string | undefined {
    return this.fences.get(profileId);
  }

  /**
   * Whose an event of a delivery stream is now. An id can be given out again, so someone who came
   * later is not its owner, and a read model that is catching up may ask about an old event.
   */
  ownerOf({ stream, position }: Pick<StoredEvent, 'stream' | 'position'>): Profile | undefined {
    const id = deliveryOwner(stream) ?? '';
    const profile = profileById(this.people, id);
    const first = profile?.spans.find((span) => spanId(span) === id)?.first;
    return first !== undefined && first > position ? undefined : profile;
  }

  prepare(event: StoredEvent): Promise<void> | undefined {
    if (isEvent(event, 'ActivityRecorded')) return this.activities.prepare(event);
    if (isEvent(event, 'ImportRowsUndone')) return this.undoer.prepare(event);
    if (isEvent(event, 'ProfileSplit')) {
      return this.refolder.fetch(this.profileToSplit(event.data)?.spans ?? [], event);
    }
    if (isEvent(event, 'ProfileErased')) {
      const kept = affectedBy(this.people, event.data).flatMap((profile) =>
        profile.spans.filter(({ key }) => !takesFrom(event.data, profile, key)),
      );
      return this.refolder.fetch(kept, event);
    }
    return undefined;
  }

  apply(event: StoredEvent): void {
    this.position = event.position;
    this.lastTaker = undefined;
    if (isEvent(event, 'ActivityRecorded')) this.applyActivity(event);
    else if (isEvent(event, 'ProfileSplit')) this.split(event.data);
    else if (isEvent(event, 'ProfileErased')) this.erase(event.data, event);
    else if (isEvent(event, 'ImportRowsUndone')) this.undoer.apply(event);
    else if (event.stream === CONFIG_STREAM) this.backfill.catalogChanged();
    else if (isEvent(event, 'NumberStopped') || isEvent(event, 'NumberStarted')) {
      this.stops.apply(event);
      this.numberHolders.stopChanged(event.metadata.subject);
    } else this.applyIfDelivery(event);
  }

  settle(): void {
    this.numberHolders.settle();
    const changes = this.people.takeChanges();
    this.backfill.profilesChanged(changes);
    this.search.profilesChanged(changes);
    this.passedOver.profilesChanged(changes);
    this.scrubbed = this.erasedRows.splice(0);
    if (this.scrubbed.length > 0) this.scrub(this.scrubbed);
    this.changed = changes;
  }

  announce(): void {
    const { changed } = this;
    this.changed = [];
    this.scrubbed = [];
    if (changed.length > 0) this.changes.emit(changed);
    if (this.arrived.length > 0) this.arrivals.emit(this.arrived.splice(0));
  }

  private applyActivity(event: StoredEvent & { readonly data: Activity }): void {
    const profile = this.activities.apply(event);
    this.lastTaker = profile;
    if (profile) this.backfill.took(profile, event);
    if (profile && this.arrivals.any) this.arrived.push({ profileId: profile.id, event });
  }

  private applyIfDelivery(event: StoredEvent): void {
    const profileId = deliveryOwner(event.stream);
    if (profileId === undefined) return;

    this.deliveryRevisions.set(profileId, event.revision);
    if (isEvent(event, 'StreamFenced')) this.fences.set(profileId, event.metadata.subject);
    if (isMarker(event)) return;

    if (this.isOfErased(profileId, event)) this.leftovers.emit(event);
    else if (!isEntryEvent(event) && !isSendEvent(event)) {
      this.tally(profileId, event);
      this.backfill.tookDelivery(profileId, event);
      // The steps of an export, a run or a send change no field, and would have the profile rewritten.
      if (isRunEvent(event)) return;
      const profile = profileById(this.people, profileId);
      if (profile) recordDeliveryEvent(event, profile, this.people.recorderFor(profile));
      if (isDecision(event) && event.data.browser) this.views.note(event.data.browser, event);
    }
  }

  /** The profile is touched only if a `did` rule asks about the event. */
  private tally(profileId: string, event: StoredEvent): void {
    const { people } = this;
    for (const tally of talliesAmong(this.fields.computed().values())) {
      tally.recordDelivery(event, (name, cell) => {
        const profile = profileById(people, profileId);
        if (!profile) return;
        people.recorderFor(profile)(name, cell);
        tally.prune(profile.facts);
        people.inputsChanged(profile, tally.field.inputs);
      });
    }
  }

  private isOfErased(profileId: string, { position }: StoredEvent): boolean {
    const key = profileId.slice(0, KEY_LENGTH);
    const wasErased =
      wasErasedFrom(this.people, key) ||
      this.deleted.coversWhole({ stream: activityStream(key), position });
    if (!wasErased) return false;

    const owner = profileById(this.people, profileId);
    return !owner || !profileIdsOf(owner).includes(profileId);
  }

  private profileToSplit({ keys: [key] }: Split): Profile | undefined {
    return key === undefined ? undefined : holderOf(this.people, key);
  }

  private split(split: Split): void {
    const profile = this.profileToSplit(split);
    if (profile) this.refolder.fold(applySplit(this.people, profile, split));
    upholdSplit(this.people, split);
  }

  private erase(erasure: Erasure, { position, metadata: { at } }: StoredEvent): void {
    this.erasedRows.push(...affectedBy(this.people, erasure).flatMap(rowsOf));
    this.erasedRows.push(
      ...erasure.keys.flatMap((key) => this.people.link(key)?.undone?.rows ?? []),
    );
    this.refolder.fold(applyErasure(this.people, erasure, { at, position }));
    for (const id of erasure.profileIds) this.fences.delete(id);
    this.views.erase(erasure);
    this.passedOver.keepOnly(({ profileId }) => profileById(this.people, profileId) !== undefined);
    for (const key of erasure.keys) this.activities.forgetMessageIds(key);
  }

  private scrub(rows: readonly number[]): void {
    this.people.scrub(rows);
    this.search.scrub(rows);
  }
}
