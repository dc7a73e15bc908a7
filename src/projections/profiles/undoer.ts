import { setImmediate as nextTurn } from 'node:timers/promises';
import { identifiersOf, type KeyOf } from '../../domain/activity/identifiers.ts';
import type { Limits } from '../../domain/common/limits.ts';
import { type IdentityGraph, ownersOf } from '../../domain/identity/graph.ts';
import { type EventData, isDecision, isEvent } from '../../domain/log/events.ts';
import { activityKey } from '../../domain/log/streams.ts';
import { traitsSetBy } from '../../domain/profile/fold.ts';
import { type Profile, profileIdsOf, type Span } from '../../domain/profile/profile.ts';
import { inLogOrder } from '../../domain/profile/replay.ts';
import { applyUndo } from '../../domain/undo/apply.ts';
import type { Past, PastActivity } from '../../domain/undo/past.ts';
import { regroup } from '../../domain/undo/regroup.ts';
import type { PersonChange } from '../../domain/undo/tally.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import { Listeners } from '../listeners.ts';
import { atOnce } from '../slices.ts';
import type { ActivityApplier } from './activity-applier.ts';
import type { FieldRegistry } from './field-registry.ts';
import type { People } from './people.ts';
import { isRowOf } from './person-events.ts';
import type { Refolder } from './refolder.ts';

type UndoEvent = StoredEvent & { readonly data: EventData['ImportRowsUndone'] };

interface UndoerDependencies {
  readonly people: People;
  readonly fields: FieldRegistry;
  readonly refolder: Refolder;
  readonly activities: ActivityApplier;
  readonly keyOf: KeyOf;
  readonly limits: Limits;
}

/** What one step of an undo did. */
export interface UndoneRows {
  readonly importId: string;
  readonly rows: readonly PastActivity[];
  readonly changes: readonly PersonChange[];
  /** The ids of the profiles that are no more. */
  readonly removedIds: readonly string[];
}

/** Everyone with events in these keys' streams. */
export function ownersAmong(graph: IdentityGraph, keys: readonly string[]): Profile[] {
  const owners = keys.flatMap((key) => ownersOf(graph, key));
  return [...new Map(owners.map((owner) => [owner.row, owner])).values()];
}

export function pastOf(
  { spans }: Profile,
  eventsIn: (span: Span) => readonly StoredEvent[],
  importId: string,
  keyOf: KeyOf,
): Past {
  const all = spans
    .flatMap(eventsIn)
    .flatMap((event): PastActivity[] => {
      if (!isEvent(event, 'ActivityRecorded')) return [];
      const { data: activity, position } = event;
      const key = activityKey(event.stream);
      return [{ event, key, position, activity, identifiers: identifiersOf(activity, keyOf, key) }];
    })
    .sort(inLogOrder);
  const reaches = (event: StoredEvent) => isDecision(event) || event.type === 'SendClaimed';

  const keysWith = (which: (event: StoredEvent) => boolean) =>
    new Set(spans.filter((span) => eventsIn(span).some(which)).map(({ key }) => key));

  return {
    rows: all.filter(({ activity }) => activity.importId === importId),
    kept: all.filter(({ activity }) => activity.importId !== importId),
    reached: keysWith(reaches),
    used: keysWith((event) => !isRowOf(event, [importId])),
  };
}

/** Takes an import's rows out of the people whom one step of its undo names. */
export class Undoer {
  readonly steps = new Listeners<UndoneRows>();
  private readonly importIds: Set<string>;

  constructor(
    private readonly database: ReadDatabase,
    private readonly dependencies: UndoerDependencies,
  ) {
    this.importIds = new Set(database.load('undoneImports') ?? []);
  }

  /** For readers of whole streams. A person's spans say for themselves which rows they leave out. */
  covers(event: StoredEvent): boolean {
    return isEvent(event, 'ActivityRecorded') && this.importIds.has(event.data.importId ?? '');
  }

  async prepare(event: UndoEvent): Promise<void> {
    const { people, refolder } = this.dependencies;
    // A rebuild meets thousands of these in a row.
    await nextTurn();
    const spans = ownersAmong(people, event.data.keys).flatMap((owner) => owner.spans);
    await refolder.fetch(spans, event);
  }

  apply({ data, position, metadata: { subject: importId, at } }: UndoEvent): void {
    const { people, fields, refolder, activities, keyOf, limits } = this.dependencies;
    const rows: PastActivity[] = [];
    const changes: PersonChange[] = [];
    const removedIds: string[] = [];
    const remaining: Profile[] = [];

    for (const profile of ownersAmong(people, data.keys)) {
      const past = pastOf(profile, (span) => refolder.eventsIn(span), importId, keyOf);
      if (past.rows.length === 0) continue;

      const regrouping = atOnce(regroup(profile, past, { graph: people, keyOf, limits }));
      if (regrouping.parts.length === 0) removedIds.push(...profileIdsOf(profile));
      remaining.push(...applyUndo(people, profile, past, regrouping, { importId, position, at }));
      changes.push({ rowCount: past.rows.length, partCount: regrouping.parts.length });

      for (const row of past.rows) {
        activities.forgetMessageId(row.key, row.activity);
        fields.forget(traitsSetBy(row.activity));
        rows.push(row);
      }
    }
    refolder.fold(remaining);

    if (!this.importIds.has(importId)) {
      this.database.save('undoneImports', [...this.importIds.add(importId)]);
    }
    this.steps.emit({ importId, rows, changes, removedIds });
  }
}
