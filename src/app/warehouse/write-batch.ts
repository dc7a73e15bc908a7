import path from 'node:path';
import type { LogFact } from '../../domain/log/events.ts';
import { warehouseStream } from '../../domain/log/streams.ts';
import type { BatchPlan, WarehouseExport } from '../../domain/warehouse/warehouse-export.ts';
import { passingFailure, permanentFailure } from '../../providers/provider-error.ts';
import { scanLog } from '../../store/scan.ts';
import { type JobRun, jobId } from '../jobs/job-kind.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import { editionOfLog } from '../profiles/activity-feed.ts';
import type { Reads, Uses } from '../services.ts';
import { ExportFolder } from './export-folder.ts';
import { eventRows, messageRows, type RowDeps, removalRows } from './log-rows.ts';
import { type ProfileDeps, stageProfiles } from './profile-rows.ts';

export type WarehouseDeps = RowDeps &
  ProfileDeps &
  Uses<'exportDir' | 'journal' | 'logId' | 'restore' | 'store'> &
  Reads<'runner' | 'warehouse'>;

export const WAREHOUSE_JOB = { name: 'warehouse' };
export const NO_EXPORT_DIR =
  'This server has no folder for exports. Its operator names one in BATON_EXPORT_DIR.';

export function jobIdOfWarehouseExport({ id }: WarehouseExport): string {
  return jobId(WAREHOUSE_JOB, id);
}

/** Writes the next batch, or the one that a crash cut short. Every step can be taken again. */
export async function writeBatch(app: WarehouseDeps, exported: WarehouseExport, run: JobRun) {
  if (app.exportDir === undefined) throw permanentFailure(NO_EXPORT_DIR);
  const { id } = exported;
  const record = async (fact: LogFact) => {
    await run.check();
    await app.journal.append(warehouseStream(id), 'any', [fact], SYSTEM_ACTOR);
  };

  let folder: ExportFolder | undefined;
  try {
    folder = await ExportFolder.open(path.resolve(app.exportDir, exported.folder), app.limits, run);
    const plan = await stageBatch(app, id, folder, run);
    await record({ type: 'WarehouseBatchPlanned', subject: id, data: plan });

    const isReset = plan.after === undefined;
    const removals = (await folder.publish('removals', plan.number)) - Number(isReset);
    if (isReset) await folder.deleteBefore(plan.number);
    else if (removals > 0) await folder.applyRemovals(plan.number);
    const events = await folder.publish('events', plan.number);
    const messages = await folder.publish('messages', plan.number);

    if (!plan.hasMore) await stageProfiles(app, folder, run);
    const profiles = plan.hasMore ? undefined : await folder.publishProfiles(plan.number);
    const data = { ...plan, events, messages, removals, profiles };
    await record({ type: 'WarehouseBatchWritten', subject: id, data });
    await run.report({ done: events + messages + (profiles ?? 0) });
  } catch (error) {
    const { syscall, code } = error as NodeJS.ErrnoException;
    throw syscall ? passingFailure(`The export's folder cannot be written (${code}).`) : error;
  } finally {
    await folder?.close();
  }
}

async function stageBatch(
  app: WarehouseDeps,
  exportId: string,
  folder: ExportFolder,
  run: JobRun,
): Promise<BatchPlan> {
  const edition = editionOfLog(app);
  const { unfinished, batches } = app.models.warehouse.of(exportId);
  if (unfinished?.edition === edition) {
    await stageLog(app, folder, run, unfinished, Number.POSITIVE_INFINITY);
    return unfinished;
  }

  const [last] = batches;
  const after = last?.edition === edition ? last.until : undefined;
  const head = (await app.store.head()) ?? '';
  await app.models.runner.caughtUp();
  const until = await stageLog(app, folder, run, { after, until: head }, app.limits.exportEvents);
  // After a restore, the folder knows of later batches than the log does.
  const number = Math.max(last?.number ?? 0, await folder.lastNumber()) + 1;
  return { number, edition, after, until, hasMore: until < head };
}

/** Answers with how far it came. */
async function stageLog(
  app: WarehouseDeps,
  folder: ExportFolder,
  run: JobRun,
  { after, until }: Pick<BatchPlan, 'after' | 'until'>,
  eventsMax: number,
): Promise<string> {
  if (after === undefined) await folder.stage('removals', [{ kind: 'reset' }]);
  const sends = new Set<string>();
  let room = eventsMax;

  for await (const page of scanLog(app.store, after)) {
    const events = page.filter(({ position }) => position <= until).slice(0, room);
    const rows = events.flatMap((event) => eventRows(app, event));
    const messages = events.flatMap((event) => messageRows(app, event, sends));
    await folder.stage('events', rows);
    await folder.stage('messages', messages);
    await folder.stage('removals', events.flatMap(removalRows));
    run.signal.throwIfAborted();
    await run.report({});

    room -= events.length;
    if (room === 0) return events.at(-1)?.position ?? until;
    if (events.length < page.length) break;
  }
  return until;
}
