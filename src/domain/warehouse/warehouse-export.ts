import { type Entity, type Fact, type Fields, isLive } from '../catalog/entity.ts';
import { HOUR_MS, type Instant, NEVER } from '../common/time.ts';

/** Writes events, messages and profiles to Parquet files on a schedule. */
export interface WarehouseExport extends Entity {
  /** One name, directly under `BATON_EXPORT_DIR`. */
  readonly folder: string;
  readonly everyHours: number;
  readonly paused: boolean;
}

export type WarehouseExportEvent =
  | Fact<'WarehouseExportCreated', Fields<WarehouseExport>>
  | Fact<'WarehouseExportUpdated', Partial<Fields<WarehouseExport>>>
  | Fact<'WarehouseExportDeleted'>;

/** A stretch of the log. It is logged before any of its files shows, so a second try writes the same. */
export interface BatchPlan {
  readonly number: number;
  /** The log whose positions these are. A restore makes another. */
  readonly edition: string;
  /** Without it, the batch starts at the log's start and replaces all before it. */
  readonly after?: string;
  readonly until: string;
  /** The log went on beyond it, so the next batch follows at once. */
  readonly hasMore: boolean;
  /** How many erasures there had been. No file holds those people once it is written. */
  readonly erasures: number;
}

export interface BatchCounts {
  readonly events: number;
  readonly messages: number;
  readonly removals: number;
  /** Absent for a batch that `hasMore`. */
  readonly profiles?: number;
}

export type WrittenBatch = BatchCounts & { readonly number: number; readonly at: Instant };

/** The subject of each is the export. They are stored, so these shapes only grow. */
export interface WarehouseEventData {
  WarehouseBatchPlanned: BatchPlan;
  WarehouseBatchWritten: BatchPlan & BatchCounts;
  /** A batch of removals alone. It has none if the export and its folder are both gone. */
  WarehouseErasuresPassed: Pick<BatchPlan, 'number' | 'erasures'> & Pick<BatchCounts, 'removals'>;
}

export interface WarehouseProgress {
  readonly unfinished?: BatchPlan;
  /** The last batch that took a stretch of the log. */
  readonly last?: BatchPlan & { readonly at: Instant };
  /** How many erasures it has seen to. Absent until it has files. */
  readonly erasures?: number;
  /** The latest, newest first. */
  readonly batches: readonly WrittenBatch[];
}

export function isWriting(exported: WarehouseExport): boolean {
  return isLive(exported) && !exported.paused;
}

export function nextBatchAt(
  exported: WarehouseExport,
  { unfinished, last }: WarehouseProgress,
  edition: string,
): Instant {
  const { updatedAt, everyHours } = exported;
  if (!isWriting(exported)) return NEVER;
  if (unfinished || last?.edition !== edition || last.hasMore) return updatedAt;
  return last.at + everyHours * HOUR_MS;
}
