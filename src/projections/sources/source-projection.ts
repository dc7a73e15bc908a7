import type { Activity } from '../../domain/activity/activity.ts';
import type { KeyOf } from '../../domain/activity/identifiers.ts';
import { keysTouchedBy } from '../../domain/identity/erasure.ts';
import type { IdentityGraph } from '../../domain/identity/graph.ts';
import { isEvent } from '../../domain/log/events.ts';
import { activityKey } from '../../domain/log/streams.ts';
import { digestFor, entryOf, type LedgerEntry } from '../../domain/source/ledger.ts';
import type { DatedReading } from '../../domain/source/source.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import type { Projection } from '../projection.ts';
import { Table, withPrefix } from '../table.ts';

const READINGS_KEPT = 50;
const UNWRITTEN_ENTRIES = 1_000;

/** Each source's latest readings, and its ledger, which is folded from people's own events. */
export class SourceProjection implements Projection {
  private readonly readings: Table<string, readonly DatedReading[]>;
  /** By a person's key followed by the source's id. */
  private readonly ledger: Table<string, LedgerEntry>;
  private readonly sourceOfImport: Table<string, string>;

  constructor(
    database: ReadDatabase,
    private readonly people: IdentityGraph,
    private readonly keyOf: KeyOf,
  ) {
    this.readings = new Table(database, { name: 'source_readings', keyType: 'TEXT' });
    this.ledger = new Table(database, { name: 'source_ledger', keyType: 'TEXT' });
    this.sourceOfImport = new Table(database, { name: 'source_imports', keyType: 'TEXT' });
  }

  /** Newest first. */
  readingsOf(sourceId: string): readonly DatedReading[] {
    return this.readings.get(sourceId) ?? [];
  }

  entry(sourceId: string, personKey: string): LedgerEntry | undefined {
    return this.ledger.peek(personKey + sourceId);
  }

  apply(event: StoredEvent): void {
    const { subject, at } = event.metadata;

    if (isEvent(event, 'ActivityRecorded')) {
      const { describedBy } = event.data;
      if (describedBy) this.note(describedBy, activityKey(event.stream), event.data);
    } else if (isEvent(event, 'SourceRead')) {
      const readings = [{ ...event.data, at }, ...this.readingsOf(subject)];
      this.readings.set(subject, readings.slice(0, READINGS_KEPT));
    } else if (isEvent(event, 'ImportRowsUndone')) {
      const sourceId = this.sourceOfImport.get(subject);
      if (sourceId) for (const key of event.data.keys) this.ledger.delete(key + sourceId);
    } else if (isEvent(event, 'ProfileErased')) {
      for (const key of keysTouchedBy(event.data)) {
        for (const [id] of this.ledger.range(...withPrefix(key))) this.ledger.delete(id);
      }
    }
  }

  private note(sourceId: string, key: string, activity: Activity): void {
    // A row can reach the log just after its person's erasure.
    const link = this.people.linkInPassing(key);
    if (link?.erasedAt !== undefined && !link.held) return;

    const said = entryOf(activity, digestFor(this.keyOf, key));
    this.ledger.set(key + sourceId, { ...this.entry(sourceId, key), ...said });
    this.ledger.writeIfOver(UNWRITTEN_ENTRIES);
    if (activity.importId) this.sourceOfImport.set(activity.importId, sourceId);
  }
}
