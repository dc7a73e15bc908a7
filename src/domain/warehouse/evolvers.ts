import { creates, deletes, type Evolvers, updates } from '../catalog/evolvers.ts';
import type { WarehouseExportEvent } from './warehouse-export.ts';

export const WAREHOUSE_EXPORT_EVOLVERS: Evolvers<WarehouseExportEvent> = {
  WarehouseExportCreated: creates('warehouseExports', (data) => data),
  WarehouseExportUpdated: updates('warehouseExports'),
  WarehouseExportDeleted: deletes('warehouseExports'),
};
