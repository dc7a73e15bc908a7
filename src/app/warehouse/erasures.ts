// An erasure does not wait for the schedule, and reaches the files of a paused or deleted export too.
import { deliveryOwner } from '../../domain/log/streams.ts';
import type { WarehouseExport } from '../../domain/warehouse/warehouse-export.ts';
import type { ErasureState } from '../../projections/erasures/erasure-projection.ts';
import type { Basics, Reads } from '../services.ts';
import type { RowOf } from './tables.ts';

export type ErasureDeps = Basics & Reads<'erasures' | 'warehouse'>;

/** Where the erasures that it owes its folder begin. A later export in the folder takes them over. */
export function firstOwedErasure(
  { catalog, models }: ErasureDeps,
  { id, folder }: WarehouseExport,
): number | undefined {
  const users = [...catalog.warehouseExports.values()].filter((each) => each.folder === folder);
  const passed = users.flatMap((each) => models.warehouse.of(each.id).erasures ?? []).at(-1);
  const isOwed = users.at(-1)?.id === id && passed !== undefined && passed < models.erasures.count;
  return isOwed ? passed : undefined;
}

export function erasuresFrom({ models: { erasures } }: ErasureDeps, first: number): ErasureState[] {
  return erasures.idsBetween(first, erasures.count).flatMap((id) => erasures.get(id) ?? []);
}

export function erasureRows({ streams }: ErasureState): RowOf<'removals'>[] {
  const ids = streams.flatMap((stream) => deliveryOwner(stream) ?? []);
  return ids.map((id) => ({ kind: 'erasure', identity_id: id }));
}
