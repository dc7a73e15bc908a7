import { hash } from 'node:crypto';
import type { Activity } from '../../domain/activity/activity.ts';
import { identifiersOf, KEY_LENGTH, type KeyOf } from '../../domain/activity/identifiers.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import type { Limits } from '../../domain/common/limits.ts';
import { isEntryEvent } from '../../domain/export/entry.ts';
import {
  affectedBy,
  applyErasure,
  type Erasure,
  takesFrom,
  wasErasedFrom,
  wouldUndoErasure,
} from '../../domain/identity/erasure.ts';
import { holderOf, profileById } from '../../domain/identity/graph.ts';
import { resolveIdentity } from '../../domain/identity/resolve.ts';
import { skipErasedSpans } from '../../domain/identity/shared-stream.ts';
import { heldAmong, otherSpellings, shareOptOuts } from '../../domain/identity/spellings.ts';
import { applySplit, type Split, upholdSplit } from '../../domain/identity/split.ts';
import { isEvent, isMarker } from '../../domain/log/events.ts';
import { activityStream, CONFIG_STREAM, deliveryOwner } from '../../domain/log/streams.ts';
import { pruneCart } from '../../domain/profile/cart.ts';
import { computationsIn } from '../../domain/profile/computed/computation.ts';
import { recordActivity, traitsSetBy } from '../../domain/profile/fold.ts';
import { type Profile, profileIdsOf, rowsOf, type Span } from '../../domain/profile/profile.ts';
import { type EventStore, NO_STREAM, type StoredEvent } from '../../store/event-store.ts';
import type { Checkpoint, ReadDatabase } from '../database.ts';
import type { ErasedEvents } from '../erasures/erased-events.ts';
import { Listeners } from '../listeners.ts';
import type { Projection } from '../projection.ts';
import { Table, withPrefix } from '../table.ts';
import { Backfill } from './backfill.ts';
import { FieldRegistry } from './field-registry.ts';
import { People, type ProfileChange } from './people.ts';
import { foldEvents, readPerson, readSpan, recordDeliveryEvent } from './person-events.ts';
import { SearchIndex } from './search-index.ts';

export interface ProfileDependencies {
  readonly store: EventStore;
  readonly keyOf: KeyOf;
  readonly limits: Limits;
}

export interface AppliedActivity {
  readonly profileId: string;
  readonly event: StoredEvent;
}

/** A sender's id may hold anything, so only its hash is kept. */
function messageKey(key: string, messageId: string): string {
  return key + hash('sha256', messageId, 'base64url').slice(0, 16);
}

/** Resolves activity into profiles, and folds it into their facts. */
export class ProfileProjection implements Projection {
  readonly people: People;
  readonly fields: FieldRegistry;
  readonly backfill: Backfill;
  readonly search: SearchIndex;
  readonly arrivals = new Listeners<readonly AppliedActivity[]>();
  private readonly arrived: AppliedActivity[] = [];
  readonly changes = new Listeners<readonly ProfileChange[]>();
  /** Tells of each event that an erasure covers, and that reached the log after it or escaped it. */
  readonly leftovers = new Listeners<StoredEvent>();
  private readonly messageIds: Table<string, number>;
  private readonly deliveryRevisions: Table<string, number>;
  private readonly fences: Table<string, string>;
  /** Of the last event that was applied. */
  private position: string;
  private readonly erasedRows: number[] = [];
  private fetched = new Map<Span['first'], StoredEvent[]>();

  constructor(
    database: ReadDatabase,
    private readonly dependencies: ProfileDependencies,
    catalog: () => Catalog,
    private readonly deleted: ErasedEvents,
  ) {
    this.people = new People(database, dependencies.limits.setValues);
    this.fields = new FieldRegistry(database, () => computationsIn(catalog()));
    this.search = new SearchIndex(database, this.people);
    this.position = database.load<Checkpoint>('checkpoint')?.position ?? '';
    this.backfill = new Backfill(database, {
      people: this.people,
      valuesMax: dependencies.limits.setValues,
      catalog,
      readEvents: ({ spans }) => readPerson(dependencies.store, spans),
      position: () => this.position,
      announce: () => this.settle(),
    });
    this.messageIds = new Table(database, { name: 'message_ids', keyType: 'TEXT' });
    this.deliveryRevisions = new Table(database, { name: 'delivery_revisions', keyType: 'TEXT' });
    this.fences = new Table(database, { name: 'delivery_fences', keyType: 'TEXT' });
  }

  hasSeen(key: string, messageId: string): boolean {
    return this.messageIds.get(messageKey(key, messageId)) !== undefined;
  }

  /** The revision at which to append to a profile's delivery stream. */
  deliveryRevision(profileId: string): number {
    return this.deliveryRevisions.get(profileId) ?? NO_STREAM;
  }

  /** The id of the profile that fenced this one's delivery stream, having absorbed it. */
  fencedBy(profileId: string): string | undefined {
    return this.fences.get(profileId);
  }

  prepare(event: StoredEvent): Promise<void> | undefined {
    if (isEvent(event, 'ProfileSplit')) {
      return this.fetchSpans(this.profileToSplit(event.data)?.spans ?? [], event);
    }
    if (isEvent(event, 'ProfileErased')) {
      const kept = affectedBy(this.people, event.data).flatMap((profile) =>
        profile.spans.filter(({ key }) => !takesFrom(event.data, profile, key)),
      );
      return this.fetchSpans(kept, event);
    }
    return undefined;
  }

  apply(event: StoredEvent): void {
    this.position = event.position;
    if (isEvent(event, 'ActivityRecorded')) this.applyActivity(event.data, event);
    else if (isEvent(event, 'ProfileSplit')) this.split(event.data);
    else if (isEvent(event, 'ProfileErased')) this.erase(event.data, event);
    else if (event.stream === CONFIG_STREAM) this.backfill.catalogChanged();
    else this.applyIfDelivery(event);
  }

  settle(): void {
    const changes = this.people.takeChanges();
    this.backfill.profilesChanged(changes);
    this.search.profilesChanged(changes);
    if (this.erasedRows.length > 0) this.scrub(this.erasedRows.splice(0));
    if (changes.length > 0) this.changes.emit(changes);
    if (this.arrived.length > 0) this.arrivals.emit(this.arrived.splice(0));
  }

  private applyActivity(activity: Activity, event: StoredEvent): void {
    const { position } = event;
    const { keyOf, limits } = this.dependencies;
    const identifiers = identifiersOf(activity, keyOf, event.metadata.subject);
    const [anchor, ...others] = identifiers;
    const { key } = anchor;

    // The writer checks both too, but cannot know of a write that races its own.
    if (wouldUndoErasure(this.people, activity, identifiers)) {
      if (wasErasedFrom(this.people, key) || !holderOf(this.people, key))
        this.leftovers.emit(event);
      return;
    }
    if (activity.messageId !== undefined) {
      if (this.hasSeen(key, activity.messageId)) return;
      this.messageIds.set(messageKey(key, activity.messageId), 1);
    }

    const spellings = otherSpellings(keyOf, activity);
    const usable = [...others, ...heldAmong(this.people, spellings)].filter((other) =>
      this.mayJoin(key, other.key, position),
    );
    for (const { key } of [anchor, ...usable]) {
      for (const stream of this.deleted.sharedAfter({ stream: activityStream(key), position })) {
        skipErasedSpans(this.people, stream);
      }
    }
    const sighting = { activity, identifiers: [anchor, ...usable] as const, position, limits };
    const profile = resolveIdentity(this.people, sighting);
    if (spellings.length > 0)
      shareOptOuts(this.people, [
        ...identifiers.filter(({ kind }) => kind === 'email'),
        ...spellings,
      ]);
    const traits = traitsSetBy(activity);
    const record = this.people.recorderFor(profile, activity);
    recordActivity(activity, traits, position, this.fields.noting(record, activity));
    this.fields.note(traits, activity);
    if (activity.type === 'purchase') pruneCart(profile.facts);
    if (this.arrivals.any) this.arrived.push({ profileId: profile.id, event });

    for (const computation of this.fields.computed().values()) {
      computation.record(activity, position, (name, cell) => {
        record(name, cell);
        computation.prune(profile.facts);
        this.people.inputsChanged(profile, computation.field.inputs);
      });
    }
  }

  /** A replay lacks an erased holder's events, and must not join others through what they held. */
  private mayJoin(anchorKey: string, key: string, position: string): boolean {
    const place = { stream: activityStream(key), position };
    const shared = this.deleted.sharedAfter(place);
    return (
      !this.deleted.coversWhole(place) && shared.every(({ keepers }) => keepers.includes(anchorKey))
    );
  }

  private applyIfDelivery(event: StoredEvent): void {
    const profileId = deliveryOwner(event.stream);
    if (profileId === undefined) return;

    this.deliveryRevisions.set(profileId, event.revision);
    if (isEvent(event, 'StreamFenced')) this.fences.set(profileId, event.metadata.subject);
    if (isMarker(event)) return;

    if (this.isOfErased(profileId, event)) this.leftovers.emit(event);
    // An export's bookkeeping changes no field, and would have every member rewritten.
    else if (!isEntryEvent(event)) {
      const profile = profileById(this.people, profileId);
      if (profile) recordDeliveryEvent(event, this.people.recorderFor(profile));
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
    if (profile) this.foldAgain(applySplit(this.people, profile, split));
    upholdSplit(this.people, split);
  }

  private erase(erasure: Erasure, { position, metadata: { at } }: StoredEvent): void {
    this.erasedRows.push(...affectedBy(this.people, erasure).flatMap(rowsOf));
    this.foldAgain(applyErasure(this.people, erasure, { at, position }));
    for (const id of erasure.profileIds) this.fences.delete(id);
    for (const key of erasure.keys) {
      for (const [id] of this.messageIds.range(...withPrefix(key))) this.messageIds.delete(id);
    }
  }

  private scrub(rows: readonly number[]): void {
    this.people.scrub(rows);
    this.search.scrub(rows);
  }

  private async fetchSpans(spans: readonly Span[], upTo: StoredEvent): Promise<void> {
    for (const span of spans) {
      const events = await readSpan(this.dependencies.store, span);
      const earlier = events.filter(
        (event) => event.position < upTo.position && !this.deleted.covers(event),
      );
      this.fetched.set(span.first, earlier);
    }
  }

  private foldAgain(profiles: readonly Profile[]): void {
    for (const profile of profiles) {
      const events = profile.spans.flatMap(({ first }) => this.fetched.get(first) ?? []);
      profile.facts = foldEvents(
        events,
        this.dependencies.limits.setValues,
        this.fields.computed().values(),
      );
    }
    this.fetched = new Map();
  }
}
