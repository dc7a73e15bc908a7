import type { BacklogDeps } from '../../app/exports/backlogs.ts';
import { backlogOf } from '../../app/exports/backlogs.ts';
import { EXPORT_JOB, refusedCount } from '../../app/exports/exports.ts';
import { checkListIsOwn, openList } from '../../app/exports/remote-list.ts';
import type { RemovalDeps } from '../../app/exports/remove-erased.ts';
import { removeErased } from '../../app/exports/remove-erased.ts';
import { Batch } from '../../app/exports/send-batch.ts';
import { type JobKind, type JobRun, jobId } from '../../app/jobs/job-kind.ts';
import { restorePause } from '../../app/outbox/restore-pause.ts';
import type { Uses } from '../../app/services.ts';
import { isLive } from '../../domain/catalog/entity.ts';
import { find, getAny } from '../../domain/catalog/lookup.ts';
import { SECOND_MS } from '../../domain/common/time.ts';
import { exportStatus } from '../../domain/export/status.ts';

type Deps = RemovalDeps & BacklogDeps & Uses<'restore'>;

// A provider may take more, but each batch is held in memory and built in one turn.
const BATCH_MAX = 2_000;
const FAILURES_BEFORE_SKIPPING = 5;
const ASK_AGAIN = { pauseMs: 5 * SECOND_MS };

/** Keeps one export's remote list in step. */
export const exportJob: JobKind<Deps> = {
  name: EXPORT_JOB,
  needs: ['exports', 'imports'],

  // A deleted export keeps its job for as long as it has someone erased to take back.
  list: (app) =>
    [...app.catalog.exports.values()]
      .filter(({ connectionId }) => find(app.catalog, 'connections', connectionId))
      .filter((each) => isLive(each) || erasedCount(app, each.id) > 0)
      .map(({ id, name, connectionId, audienceId }) => ({
        subject: id,
        title: name,
        connectionId,
        audienceId,
      })),

  isDue: (app, id) =>
    needsList(app, id) || erasedCount(app, id) > 0 || backlogOf(app, id)?.hasDue === true,

  backlog: async (app, id) =>
    erasedCount(app, id) + (await sendable(app, id)) + (backlogOf(app, id)?.putOffCount ?? 0),

  refused: refusedCount,
  blocker: restorePause,
  run,
};

function erasedCount(app: Deps, exportId: string): number {
  return app.models.exports.removals.owedBy(exportId).length;
}

/** The list is made at once, so that a wrong setting shows even while the audience is empty. */
function needsList({ catalog, clock, models }: Deps, exportId: string): boolean {
  const exported = getAny(catalog, 'exports', exportId);
  const isActive = exportStatus(catalog, exported, clock.now()) === 'ACTIVE';
  return isActive && models.exports.listOf(exportId)?.generation !== exported.generation;
}

async function sendable(app: Deps, exportId: string): Promise<number> {
  return (await backlogOf(app, exportId)?.count()) ?? 0;
}

/** A provider that always fails on one person must not keep everyone after them waiting. */
function startingRow(app: Deps, exportId: string): number {
  const { failures } = app.jobs.stateOf({ id: jobId(exportJob, exportId) });
  const skips = Math.max(0, failures - FAILURES_BEFORE_SKIPPING);
  return backlogOf(app, exportId)?.rowAfterSkipping(skips) ?? Number.NEGATIVE_INFINITY;
}

async function run(app: Deps, exportId: string, job: JobRun) {
  await job.report({ total: (await sendable(app, exportId)) + erasedCount(app, exportId) });
  if (needsList(app, exportId)) await openList(app, exportId, job);

  let hasPending = false;
  let lastRow = startingRow(app, exportId);
  for (;;) {
    // The erased go first, and hold up the rest: one of them may have signed up again.
    if (await removeErased(app, exportId, job)) return ASK_AGAIN;
    const left = await sendable(app, exportId);
    if (left === 0) break;
    const { done, failed, total = 0 } = job.progress;
    await job.report({ total: Math.max(total, done + failed + left) });

    const open = await openList(app, exportId, job);
    checkListIsOwn(open);
    const batch = new Batch(open);
    const size = Math.min(open.sync.batchSize, BATCH_MAX);
    const people = (await backlogOf(app, exportId)?.batch(lastRow, size)) ?? [];
    const last = people.at(-1);
    if (!last) break;

    await batch.send(people);
    hasPending ||= batch.hasPending;
    if (!batch.isOutdated) lastRow = last.row;
  }
  return hasPending ? ASK_AGAIN : undefined;
}
