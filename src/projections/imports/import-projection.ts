import type { Instant } from '../../domain/common/time.ts';
import { isEvent } from '../../domain/log/events.ts';
import { activityKey } from '../../domain/log/streams.ts';
import { NOTHING_UNDONE, tallied, type UndoTally } from '../../domain/undo/tally.ts';
import type { Position, StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import type { ProfileChange } from '../profiles/people.ts';
import type { ProfileProjection } from '../profiles/profile-projection.ts';
import type { Projection } from '../projection.ts';
import { Table, withPrefix } from '../table.ts';
import { ImportedRows } from './imported-rows.ts';

export interface Import {
  readonly id: string;
  readonly name: string;
  /** Its rows may set off sends. */
  readonly trigger: boolean;
  /** Where in the log it started. */
  readonly position: Position;
  /** A place in the log after its last row so far. */
  readonly end: Position;
  readonly startedAt: Instant;
  readonly startedBy: string;
  /** When it last received rows. */
  readonly updatedAt: Instant;
  readonly finishedAt: Instant | null;
  readonly accepted: number;
  readonly duplicates: number;
  readonly rejected: number;
  readonly undo?: ImportUndo;
}

/** The counts are those so far. */
export interface ImportUndo extends UndoTally {
  readonly startedAt: Instant;
  readonly startedBy: string;
  readonly updatedAt: Instant;
  readonly finishedAt: Instant | null;
}

export class ImportProjection implements Projection {
  readonly rows: ImportedRows;
  private readonly imports: Table<string, Import>;
  private readonly unfinishedIds: Set<string>;
  private readonly undoingIds: Set<string>;
  private readonly arrived: { importId: string; key: string }[] = [];

  constructor(
    database: ReadDatabase,
    private readonly profiles: Pick<ProfileProjection, 'people' | 'changes' | 'undoer'>,
  ) {
    this.rows = new ImportedRows(database);
    profiles.changes.add((changes) => this.noteRows(changes));
    this.imports = new Table(database, { name: 'imports', keyType: 'TEXT' });
    profiles.undoer.steps.add(({ importId, changes }) =>
      this.updateUndo(importId, (undo) => changes.reduce<UndoTally>(tallied, undo)),
    );

    const all = this.all();
    const idsOf = (which: (each: Import) => boolean) =>
      new Set(all.filter(which).map(({ id }) => id));
    this.unfinishedIds = idsOf(({ finishedAt }) => finishedAt === null);
    this.undoingIds = idsOf(({ undo }) => undo?.finishedAt === null);
  }

  get(id: string): Import | undefined {
    return this.imports.get(id);
  }

  /** Newest first. */
  all(): Import[] {
    const imports = this.imports.range(...withPrefix('')).map(([, each]) => each);
    return imports.sort((a, b) => (a.position < b.position ? 1 : -1));
  }

  unfinished(): Import[] {
    return [...this.unfinishedIds].flatMap((id) => this.imports.get(id) ?? []);
  }

  beingUndone(): Import[] {
    return [...this.undoingIds].flatMap((id) => this.imports.get(id) ?? []);
  }

  apply(event: StoredEvent): void {
    const { subject: id, at, actor } = event.metadata;

    if (isEvent(event, 'ActivityRecorded')) {
      const { importId } = event.data;
      if (importId !== undefined) this.arrived.push({ importId, key: activityKey(event.stream) });
    } else if (isEvent(event, 'ImportStarted')) {
      const places = { position: event.position, end: event.position };
      const times = { ...places, startedAt: at, updatedAt: at, finishedAt: null };
      const counts = { accepted: 0, duplicates: 0, rejected: 0 };
      this.imports.set(id, { id, ...event.data, startedBy: actor, ...times, ...counts });
      this.unfinishedIds.add(id);
    } else if (isEvent(event, 'ImportRowsTaken')) {
      const { accepted, duplicates, rejected } = event.data;
      this.update(id, (each) => ({
        end: event.position,
        updatedAt: at,
        accepted: each.accepted + accepted,
        duplicates: each.duplicates + duplicates,
        rejected: each.rejected + rejected,
      }));
      // A batch that was on its way when the undo began has to be undone too.
      this.updateUndo(id, () => ({ finishedAt: null }));
    } else if (isEvent(event, 'ImportFinished')) {
      this.update(id, () => ({ end: event.position, finishedAt: at }));
      this.unfinishedIds.delete(id);
      this.rows.forget(id);
    } else if (isEvent(event, 'ImportUndoStarted')) {
      const started = { startedAt: at, startedBy: actor, updatedAt: at, finishedAt: null };
      this.update(id, ({ undo = { ...NOTHING_UNDONE, ...started } }) => ({ undo }));
    } else if (isEvent(event, 'ImportRowsUndone')) {
      this.updateUndo(id, () => ({ updatedAt: at }));
    } else if (isEvent(event, 'ImportUndone')) {
      this.updateUndo(id, () => ({ finishedAt: at }));
    }
  }

  close(): void {
    this.rows.close();
  }

  /** Until the profiles have settled, a merge can give a new row back for someone else to use. */
  private noteRows(changes: readonly ProfileChange[]): void {
    for (const { importId, key } of this.arrived.splice(0)) {
      const row = this.profiles.people.link(key)?.rows.at(-1);
      if (row != null && this.unfinishedIds.has(importId)) this.rows.add(importId, row);
    }
    for (const { profile } of changes) this.rows.follow(profile);
  }

  private update(id: string, change: (current: Import) => Partial<Import>): void {
    const current = this.imports.get(id);
    if (!current) return;

    const next = { ...current, ...change(current) };
    this.imports.set(id, next);
    if (next.undo?.finishedAt === null) this.undoingIds.add(id);
    else this.undoingIds.delete(id);
  }

  private updateUndo(id: string, change: (current: ImportUndo) => Partial<ImportUndo>): void {
    this.update(id, ({ undo }) => ({ undo: undo && { ...undo, ...change(undo) } }));
  }
}
