import { batchesOf, storeBatch } from '../../files/batches.ts';
import type { FilePlan } from '../../files/file-plan.ts';
import { withOverlap } from '../../files/overlap.ts';
import { planImport, settled } from '../../files/plan.ts';
import { Problems } from '../../files/problems.ts';
import { Workspace } from '../../files/workspace.ts';
import type { Caller } from '../access/permissions.ts';
import { whenAdmitted } from './bulk.ts';
import { earlierRows } from './earlier-rows.ts';
import type { ImportProgress, ListedRow } from './file-reports.ts';
import { receive, type Upload } from './file-upload.ts';
import type { ImportDeps } from './imports.ts';
import { finishImport, importEvents, startImport } from './imports.ts';
import { StandingOptOuts } from './standing-opt-outs.ts';

/**
 * Imports an uploaded file, and reports after each batch. A file that cannot be read is refused
 * before the first report. If the reader stops, so does the import.
 */
export async function* importFile(
  app: ImportDeps,
  caller: Caller,
  upload: Upload,
  trigger: boolean,
): AsyncGenerator<ImportProgress> {
  app.authorize(caller, 'import');
  const workspace = new Workspace(app.limits.fileBytes);

  try {
    const file = await receive(app, upload, workspace);
    const { options } = upload;
    const findEarlier = (events: readonly unknown[]) => earlierRows(app, caller, events);
    const plans = [];
    for (const plan of await planImport(file, options, workspace, app.clock.now())) {
      plans.push(settled(await withOverlap(plan, options, findEarlier, workspace)));
    }
    const { id } = await startImport(app, caller, { name: file.name, trigger });

    let last: ImportProgress;
    try {
      last = yield* storeRows(app, caller, id, plans);
    } finally {
      await finishImport(app, caller, id);
    }
    yield { ...last, finished: true };
  } finally {
    await workspace.close();
  }
}

async function* storeRows(
  app: ImportDeps,
  caller: Caller,
  importId: string,
  plans: readonly FilePlan[],
) {
  const rowCount = plans.reduce((sum, plan) => sum + plan.rowCount, 0);
  const totals = { importId, rowCount, rowsRead: 0, accepted: 0, duplicates: 0, finished: false };
  const [refusals, passedOver] = [new Problems(), new Problems()];
  const optOuts = new StandingOptOuts(app, caller);
  const report = (refused: readonly ListedRow[]): ImportProgress => ({
    ...totals,
    refused,
    refusals: refusals.groups,
    passedOver: passedOver.groups,
    notes: optOuts.inWords(),
  });
  yield report([]);

  for (const plan of plans) {
    const rowsBefore = totals.rowsRead;
    const unit = plans.length > 1 ? `${plan.name}, ${plan.table.unit}` : plan.table.unit;

    for await (const batch of batchesOf(plan)) {
      const result = await storeBatch(batch, (events) =>
        whenAdmitted(() => importEvents(app, caller, importId, events)),
      );
      optOuts.note(batch.events);
      totals.accepted += result.accepted;
      totals.duplicates += result.duplicates;
      totals.rowsRead = rowsBefore + batch.rowsRead;

      const refused = result.refused.map(({ line, problem }) => ({
        place: `${unit} ${line}`,
        reason: problem,
      }));
      for (const { place, reason } of refused) refusals.add(place, reason);
      for (const { line, problem } of batch.passedOver) passedOver.add(`${unit} ${line}`, problem);
      yield report(refused);
    }
  }
  return report([]);
}
