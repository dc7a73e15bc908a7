import { isEvent } from '../../domain/log/events.ts';
import type { WarehouseProgress, WrittenBatch } from '../../domain/warehouse/warehouse-export.ts';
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
      this.update(id, { unfinished: event.data, erasures: event.data.erasures });
    } else if (isEvent(event, 'WarehouseBatchWritten')) {
      const last = { ...event.data, at };
      this.update(id, { unfinished: undefined, last }, last);
    } else if (isEvent(event, 'WarehouseErasuresPassed')) {
      const { erasures, ...batch } = event.data;
      this.update(id, { erasures }, { ...batch, events: 0, messages: 0, at });
    }
  }

  private update(id: string, change: Partial<WarehouseProgress>, ...written: WrittenBatch[]): void {
    const progress = this.of(id);
    const batches = [...written, ...progress.batches].slice(0, BATCHES_KEPT);
    this.progress.set(id, { ...progress, ...change, batches });
  }
}
