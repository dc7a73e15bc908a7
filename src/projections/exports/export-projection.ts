import { PAUSED_UNTIL } from '../../domain/activity/schema.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import {
  addressOf,
  CONTACT_FIELDS,
  type Entry,
  type EntryEvent,
  evolveEntry,
  isEntryEvent,
} from '../../domain/export/entry.ts';
import { removalOwedFor } from '../../domain/export/removal.ts';
import { profileById, rowOfId } from '../../domain/identity/graph.ts';
import { isEvent } from '../../domain/log/events.ts';
import { deliveryOwner } from '../../domain/log/streams.ts';
import { choicesIn, pauseEndIn } from '../../domain/profile/consent.ts';
import { inputsOf } from '../../domain/profile/fields.ts';
import { consentOf } from '../../domain/profile/profile.ts';
import { ProfileView } from '../../domain/profile/view.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import { Listeners } from '../listeners.ts';
import type { ProfileChange } from '../profiles/people.ts';
import type { ProfileProjection } from '../profiles/profile-projection.ts';
import type { Projection } from '../projection.ts';
import { Table } from '../table.ts';
import { EntryTable, NO_ROW, type Owner } from './entry-table.ts';
import { Removals } from './removals.ts';

const CONTACT_CELLS = [...new Set(CONTACT_FIELDS.flatMap(inputsOf))];

export interface EntryChange {
  readonly exportId: string;
  readonly row: number;
}

export interface ExportDependencies {
  readonly profiles: Pick<ProfileProjection, 'people' | 'changed'>;
  readonly valuesMax: number;
  catalog(): Catalog;
}

export function mayChangeContact({ inputs, isRemoved }: ProfileChange): boolean {
  return isRemoved || !inputs || CONTACT_CELLS.some((cell) => inputs.has(cell));
}

/** What each export has sent, according to the log. */
export class ExportProjection implements Projection {
  readonly entries: EntryTable;
  readonly removals: Removals;
  /** The rows whose entry, address or consent changed. */
  readonly changes = new Listeners<readonly EntryChange[]>();
  /** How many erasures it has seen since it started. */
  erasuresSeen = 0;
  private readonly lists: Table<string, { generation: number; list: JsonObject }>;
  private readonly erasureIds: Table<string, string>;
  /** Profiles merge within a run of events, so entries are matched to rows only at its end. */
  private unmatched = new Map<string, { entry: Entry; isNews: boolean }>();

  constructor(
    database: ReadDatabase,
    private readonly dependencies: ExportDependencies,
  ) {
    this.entries = new EntryTable(database);
    this.removals = new Removals(database);
    this.lists = new Table(database, { name: 'export_lists', keyType: 'TEXT' });
    this.erasureIds = new Table(database, { name: 'erased_profile_ids', keyType: 'TEXT' });
  }

  /** The remote list, and the generation for which it was last looked up. */
  listOf(exportId: string) {
    return this.lists.get(exportId);
  }

  apply(event: StoredEvent): void {
    if (isEntryEvent(event)) this.applyEntry(event);
    else if (isEvent(event, 'ExportListPrepared'))
      this.lists.set(event.metadata.subject, event.data);
    else if (isEvent(event, 'ProfileErased'))
      this.erase(event.metadata.subject, event.data.profileIds);
    else this.removals.apply(event);
  }

  private profilesChanged(changes: readonly ProfileChange[]): void {
    if (this.entries.isEmpty) return;

    for (const change of changes) {
      if (change.isNew || !mayChangeContact(change)) continue;
      for (const entry of this.entries.ofRow(change.profile.row)) {
        if (!this.unmatched.has(keyOf(entry)))
          this.unmatched.set(keyOf(entry), { entry, isNews: false });
      }
    }
  }

  settle(): void {
    this.profilesChanged(this.dependencies.profiles.changed);
    if (this.unmatched.size === 0) return;

    const changes: EntryChange[] = [];
    for (const { entry, isNews } of this.unmatched.values()) {
      const owner = this.ownerOf(entry);
      const isChanged = this.entries.setOwner(entry, owner) || isNews;
      if (isChanged && owner.row !== NO_ROW)
        changes.push({ exportId: entry.exportId, row: owner.row });
    }
    this.unmatched = new Map();
    this.changes.emit(changes);
  }

  private applyEntry(event: StoredEvent & EntryEvent): void {
    const profileId = deliveryOwner(event.stream) ?? '';
    const recorded = { profileId, revision: event.revision, at: event.metadata.at };
    const entry = evolveEntry(this.entries.get(event.data.exportId, profileId), event, recorded);

    const erasureId = this.erasureIds.get(profileId);
    if (erasureId !== undefined && !profileById(this.dependencies.profiles.people, profileId)) {
      this.owe(erasureId, entry);
      return;
    }
    this.entries.put(entry);
    this.unmatched.set(keyOf(entry), { entry, isNews: true });
  }

  private erase(erasureId: string, profileIds: readonly string[]): void {
    this.erasuresSeen += 1;
    for (const profileId of profileIds) {
      for (const entry of this.entries.ofProfileId(profileId)) {
        this.owe(erasureId, entry);
        this.unmatched.delete(keyOf(entry));
      }
      this.entries.deleteProfileId(profileId);
      this.erasureIds.set(profileId, erasureId);
    }
  }

  private owe(erasureId: string, entry: Entry): void {
    const owed = removalOwedFor(this.dependencies.catalog(), entry);
    if (owed) this.removals.put({ ...owed, erasureId, status: 'PENDING' });
  }

  private ownerOf({ exportId, profileId, address }: Entry): Owner {
    const { catalog, valuesMax } = this.dependencies;
    const { people } = this.dependencies.profiles;
    const row = rowOfId(people, profileId);
    const profile = row === undefined ? undefined : people.peek(row);
    const channel = catalog().exports.get(exportId)?.channel;
    if (!profile || !channel) return { row: NO_ROW, hasMoved: false, consent: {} };

    // None of the fields that are read here depends on the time.
    const person = new ProfileView(profile, 0, {
      valuesMax,
      account: catalog().settings,
      computed: new Map(),
      experienceSlug: () => undefined,
    });
    const consent = consentOf(profile);
    const isPaused = pauseEndIn(consent) !== undefined || undefined;
    return {
      row: profile.row,
      hasMoved: addressOf(person, channel) !== address,
      consent: { ...choicesIn(consent), [PAUSED_UNTIL]: isPaused },
    };
  }
}

function keyOf({ exportId, profileId }: Entry): string {
  return `${exportId} ${profileId}`;
}
