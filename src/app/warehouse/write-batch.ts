import { existsSync } from 'node:fs';
import path from 'node:path';
import { isLive } from '../../domain/catalog/entity.ts';
import type { LogFact } from '../../domain/log/events.ts';
import { warehouseStream } from '../../domain/log/streams.ts';
import type { BatchPlan, WarehouseExport } from '../../domain/warehouse/warehouse-export.ts';
import { passingFailure, permanentFailure } from '../../providers/provider-error.ts';
import { scanLog } from '../../store/scan.ts';
import { type JobRun, jobId } from '../jobs/job-kind.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import { editionOfLog } from '../profiles/activity-feed.ts';
import type { Reads, Uses } from '../services.ts';
import { type ErasureDeps, erasureRows, erasuresFrom, firstOwedErasure } from './erasures.ts';
import { ExportFolder } from './export-folder.ts';
import { eventRows, messageRows, type RowDeps, undoRows } from './log-rows.ts';
import { type ProfileDeps, stageProfiles } from './profile-rows.ts';

export type WarehouseDeps = RowDeps &
  ErasureDeps &
  ProfileDeps &
  Uses<'exportDir' | 'journal' | 'logId' | 'restore' | 'store'> &
  Reads<'runner'>;

export const WAREHOUSE_JOB = { name: 'warehouse' };
export const NO_EXPORT_DIR =
  'This server has no folder for exports. Its operator names one in BATON_EXPORT_DIR.';

export function jobIdOfWarehouseExport({ id }: WarehouseExport): string {
  return jobId(WAREHOUSE_JOB, id);
}

/** Passes on erasures, and then writes the next batch if it is wanted. Every step can be taken again. */
export async function updateFiles(
  app: WarehouseDeps,
  exported: WarehouseExport,
  run: JobRun,
  wantsBatch: boolean,
): Promise<void> {
  if (app.exportDir === undefined) throw permanentFailure(NO_EXPORT_DIR);
  const root = path.resolve(app.exportDir, exported.folder);
  if (!isLive(exported) && !existsSync(root)) {
    const data = { number: 0, erasures: app.models.erasures.count, removals: 0 };
    return record(app, run, { type: 'WarehouseErasuresPassed', subject: exported.id, data });
  }

  let folder: ExportFolder | undefined;
  try {
    folder = await ExportFolder.open(root, app.limits, run);
    // An erasure must be passed on before anything that its person did later, or it would take that too.
    const head = (await app.store.head()) ?? '';
    await app.models.runner.caughtUp();
    const erasures = app.models.erasures.count;
    await passOnErasures(app, exported, folder, run);
    if (wantsBatch) await writeBatch(app, exported.id, folder, run, { head, erasures });
  } catch (error) {
    const { syscall, code } = error as NodeJS.ErrnoException;
    throw syscall ? passingFailure(`The export's folder cannot be written (${code}).`) : error;
  } finally {
    await folder?.close();
  }
}

async function record(app: WarehouseDeps, run: JobRun, fact: LogFact): Promise<void> {
  await run.check();
  await app.journal.append(warehouseStream(fact.subject), 'any', [fact], SYSTEM_ACTOR);
}

/** After a restore, the folder knows of later batches than the log does. */
async function nextNumber(app: WarehouseDeps, id: string, folder: ExportFolder): Promise<number> {
  const { unfinished, batches } = app.models.warehouse.of(id);
  const numbers = [unfinished, ...batches].map((batch) => batch?.number ?? 0);
  return Math.max(...numbers, await folder.lastNumber()) + 1;
}

async function passOnErasures(
  app: WarehouseDeps,
  exported: WarehouseExport,
  folder: ExportFolder,
  run: JobRun,
): Promise<void> {
  const first = firstOwedErasure(app, exported);
  if (first === undefined) return;
  const erasures = app.models.erasures.count;
  await folder.stage('removals', erasuresFrom(app, first).flatMap(erasureRows));

  const number = await nextNumber(app, exported.id, folder);
  const data = { number, erasures, removals: await folder.publishErasures(number) };
  await record(app, run, { type: 'WarehouseErasuresPassed', subject: exported.id, data });
}

/** The log as it stood before the erasures were passed on. */
interface Start {
  readonly head: string;
  readonly erasures: number;
}

/** The next batch, or the one that a crash cut short. */
async function writeBatch(
  app: WarehouseDeps,
  id: string,
  folder: ExportFolder,
  run: JobRun,
  start: Start,
): Promise<void> {
  const plan = await stageBatch(app, id, folder, run, start);
  await record(app, run, { type: 'WarehouseBatchPlanned', subject: id, data: plan });

  const isReset = plan.after === undefined;
  const removals = (await folder.publish('removals', plan.number)) - Number(isReset);
  if (isReset) await folder.deleteBefore(plan.number);
  else if (removals > 0) await folder.applyUndos(plan.number);
  const events = await folder.publish('events', plan.number);
  const messages = await folder.publish('messages', plan.number);

  if (!plan.hasMore) await stageProfiles(app, folder, run);
  const profiles = plan.hasMore ? undefined : await folder.publishProfiles(plan.number);
  const data = { ...plan, events, messages, removals, profiles };
  await record(app, run, { type: 'WarehouseBatchWritten', subject: id, data });
  await run.report({ done: events + messages + (profiles ?? 0) });
}

async function stageBatch(
  app: WarehouseDeps,
  exportId: string,
  folder: ExportFolder,
  run: JobRun,
  { head, erasures }: Start,
): Promise<BatchPlan> {
  const edition = editionOfLog(app);
  const { unfinished, last } = app.models.warehouse.of(exportId);
  if (unfinished?.edition === edition) {
    await stageLog(app, folder, run, unfinished, Number.POSITIVE_INFINITY);
    return { ...unfinished, erasures };
  }

  const after = last?.edition === edition ? last.until : undefined;
  const until = await stageLog(app, folder, run, { after, until: head }, app.limits.exportEvents);
  const number = await nextNumber(app, exportId, folder);
  return { number, edition, after, until, hasMore: until < head, erasures };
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
    await folder.stage('removals', events.flatMap(undoRows));
    run.signal.throwIfAborted();
    await run.report({});

    room -= events.length;
    if (room === 0) return events.at(-1)?.position ?? until;
    if (events.length < page.length) break;
  }
  return until;
}
