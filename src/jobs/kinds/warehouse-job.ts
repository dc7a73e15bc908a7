import type { JobKind } from '../../app/jobs/job-kind.ts';
import { restorePause } from '../../app/outbox/restore-pause.ts';
import { editionOfLog } from '../../app/profiles/activity-feed.ts';
import { erasuresFrom, firstOwedErasure } from '../../app/warehouse/erasures.ts';
import { updateFiles, WAREHOUSE_JOB, type WarehouseDeps } from '../../app/warehouse/write-batch.ts';
import { isLive } from '../../domain/catalog/entity.ts';
import { NEVER } from '../../domain/common/time.ts';
import { isWriting, nextBatchAt } from '../../domain/warehouse/warehouse-export.ts';

function dueAt(app: WarehouseDeps, id: string) {
  const exported = app.catalog.warehouseExports.get(id);
  return exported ? nextBatchAt(exported, app.models.warehouse.of(id), editionOfLog(app)) : NEVER;
}

function owesErasures(app: WarehouseDeps, id: string): boolean {
  const exported = app.catalog.warehouseExports.get(id);
  // Jobs are listed, and their blockers shown, while these catch up.
  if (!exported || !app.models.runner.isCurrent(['erasures', 'warehouse'])) return false;
  return app.exportDir !== undefined && firstOwedErasure(app, exported) !== undefined;
}

/** Writes the Parquet files of one warehouse export, and takes erased people out of them. */
export const warehouseJob: JobKind<WarehouseDeps> = {
  ...WAREHOUSE_JOB,
  needs: ['erasures', 'eventTableWork', 'membership', 'messages', 'warehouse'],

  list: (app) =>
    [...app.catalog.warehouseExports.values()]
      .filter((exported) => isLive(exported) || owesErasures(app, exported.id))
      .map(({ id, name }) => ({ subject: id, title: `Files for ${name}` })),
  isDue: (app, id) => owesErasures(app, id) || dueAt(app, id) <= app.clock.now(),
  nextDueAt: dueAt,
  hasNewWork: (app, id, since) =>
    owesErasures(app, id) &&
    erasuresFrom(app, app.models.erasures.count - 1).some(({ requestedAt }) => requestedAt > since),
  blocker: (app, id) =>
    app.catalog.warehouseExports.get(id)?.paused && !owesErasures(app, id)
      ? 'It is paused.'
      : restorePause(app),

  async run(app, id, run) {
    const exported = app.catalog.warehouseExports.get(id);
    if (!exported) return undefined;

    const isForErasures =
      owesErasures(app, id) && !run.isRequested && dueAt(app, id) > app.clock.now();
    await updateFiles(app, exported, run, isWriting(exported) && !isForErasures);
    return undefined;
  },
};
