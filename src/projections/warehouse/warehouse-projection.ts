import { isEvent } from '../../domain/log/events.ts';
import type { WarehouseProgress } from '../../domain/warehouse/warehouse-export.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import type { Projection } from '../projection.ts';
import { Table } from '../table.ts';

const BATCHES_KEPT = 50;

/** How far each warehouse export has come. */
export class WarehouseProjection implements Projection {
  private readonly progress: Table<string, WarehouseProgress>;

  constructor(database: ReadDatabase) {
    this.progress = new Table(database, { name: 'warehouse_progress', keyType: 'TEXT' });
  }

  of(exportId: string): WarehouseProgress {
    return this.progress.get(exportId) ?? { batches: [] };
  }

  apply(event: StoredEvent): void {
    const { subject: id, at } = event.metadata;
    if (isEvent(event, 'WarehouseBatchPlanned')) {
      this.progress.set(id, { ...this.of(id), unfinished: event.data });
    } else if (isEvent(event, 'WarehouseBatchWritten')) {
      const batches = [{ ...event.data, at }, ...this.of(id).batches];
      this.progress.set(id, { batches: batches.slice(0, BATCHES_KEPT) });
    }
  }
}
