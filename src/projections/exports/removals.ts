import type { ReceiptPlace, RemovalStatus, SentTo } from '../../domain/export/removal.ts';
import { isEvent } from '../../domain/log/events.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import { Table } from '../table.ts';

export interface Removal extends SentTo {
  readonly erasureId: string;
  readonly status: RemovalStatus;
  readonly note?: string;
  readonly receiptAt?: ReceiptPlace;
}

/** For each erasure, the places that its person was sent to, and how far their removal has come. */
export class Removals {
  private readonly byErasure: Table<string, readonly Removal[]>;
  /** The erasures that still have a removal to make, or a receipt to delete. */
  readonly open: Set<string>;

  constructor(database: ReadDatabase) {
    this.byErasure = new Table(database, { name: 'removals', keyType: 'TEXT' });
    this.open = new Set(database.load('openRemovals') ?? []);
    database.beforeCommit(() => database.save('openRemovals', [...this.open]));
  }

  of(erasureId: string): readonly Removal[] {
    return this.byErasure.get(erasureId) ?? [];
  }

  pending(): Removal[] {
    return [...this.open]
      .flatMap((erasureId) => this.of(erasureId))
      .filter(({ status }) => status === 'PENDING');
  }

  /** Those that an export's job has to make. */
  owedBy(exportId: string): Removal[] {
    return this.pending().filter((each) => each.exportId === exportId && each.receiptAt);
  }

  apply(event: StoredEvent): void {
    const erasureId = event.metadata.subject;

    if (isEvent(event, 'RemovalOwed')) {
      this.put({ ...event.data, erasureId, status: 'PENDING' });
    } else if (isEvent(event, 'RemovalPending')) {
      const { connectionId, exportId, profileId } = event.data;
      const receiptAt = { stream: event.stream, revision: event.revision };
      this.put({ connectionId, exportId, profileId, erasureId, status: 'PENDING', receiptAt });
    } else if (isEvent(event, 'RemovalSettled')) {
      this.put({ ...event.data, erasureId });
    } else if (isEvent(event, 'ErasureCompleted')) {
      if (this.of(erasureId).every(({ status }) => status !== 'PENDING'))
        this.open.delete(erasureId);
    }
  }

  put(removal: Removal): void {
    const { erasureId, connectionId, exportId, profileId } = removal;
    const others = this.of(erasureId).filter(
      (each) =>
        each.connectionId !== connectionId ||
        each.exportId !== exportId ||
        each.profileId !== profileId,
    );
    this.byErasure.set(erasureId, [...others, removal]);
    this.open.add(erasureId);
  }
}
