import type { JobKind } from '../../app/jobs/job-kind.ts';
import { restorePause } from '../../app/outbox/restore-pause.ts';
import { editionOfLog } from '../../app/profiles/activity-feed.ts';
import { WAREHOUSE_JOB, type WarehouseDeps, writeBatch } from '../../app/warehouse/write-batch.ts';
import { allLive, find } from '../../domain/catalog/lookup.ts';
import { NEVER } from '../../domain/common/time.ts';
import { nextBatchAt } from '../../domain/warehouse/warehouse-export.ts';

function dueAt(app: WarehouseDeps, id: string) {
  const exported = find(app.catalog, 'warehouseExports', id);
  return exported ? nextBatchAt(exported, app.models.warehouse.of(id), editionOfLog(app)) : NEVER;
}

/** Writes the Parquet files of one warehouse export. */
export const warehouseJob: JobKind<WarehouseDeps> = {
  ...WAREHOUSE_JOB,
  needs: ['eventTableWork', 'membership', 'messages', 'warehouse'],

  list: ({ catalog }) =>
    allLive(catalog, 'warehouseExports').map(({ id, name }) => ({
      subject: id,
      title: `Files for ${name}`,
    })),
  isDue: (app, id) => dueAt(app, id) <= app.clock.now(),
  nextDueAt: dueAt,
  blocker: (app, id) =>
    app.catalog.warehouseExports.get(id)?.paused ? 'It is paused.' : restorePause(app),

  async run(app, id, run) {
    const exported = find(app.catalog, 'warehouseExports', id);
    if (exported) await writeBatch(app, exported, run);
    return undefined;
  },
};
