import { earliestAfter, type Instant, SECOND_MS } from '../../domain/common/time.ts';
import { importStream } from '../../domain/log/streams.ts';
import { NOTHING_UNDONE } from '../../domain/undo/tally.ts';
import type { Import } from '../../projections/imports/import-projection.ts';
import type { Caller } from '../access/permissions.ts';
import type { Reactor } from '../reactors/reactor.ts';
import type { Reads, Uses } from '../services.ts';
import { importedKeys } from './import-keys.ts';
import type { ImportDeps } from './imports.ts';
import { finishImport, getImport, recordImportFact } from './imports.ts';
import { previewUndo, type UndoReport } from './undo-preview.ts';

type Deps = ImportDeps & Uses<'turns'> & Reads<'runner'>;

const SILENT_AFTER_MS = 30 * SECOND_MS;
const NO_DETAIL = { sample: [], audiences: [] };

/** Ends the import if it has not ended. After a crash, any node goes on with the undo. */
export async function undoImport(
  app: Deps,
  caller: Caller,
  id: string,
  dryRun: boolean,
): Promise<UndoReport> {
  app.authorize(caller, 'edit');
  await app.models.runner.caughtUp();
  const imported = getImport(app, id);
  if (imported.undo?.finishedAt) return { ...NOTHING_UNDONE, ...NO_DETAIL };
  if (dryRun) return previewUndo(app, imported);

  await finishImport(app, caller, id);
  if (!getImport(app, id).undo) {
    await recordImportFact(app, caller, { type: 'ImportUndoStarted', subject: id, data: {} });
  }
  await finishUndo(app, id);
  return { ...NOTHING_UNDONE, ...getImport(app, id).undo, ...NO_DETAIL };
}

/** Takes over each undo that has gone silent. A shutdown stops it, and does not wait for it. */
export const UNDOS: Reactor<Deps> = {
  name: 'undos',
  needs: ['imports'],

  open(app, wake) {
    const { imports, runner } = app.models;
    runner.advances.add(() => {
      if (imports.beingUndone().length > 0) wake(app.clock.now() + SILENT_AFTER_MS);
    });

    return async () => {
      const now = app.clock.now();
      const undos = imports.beingUndone();
      for (const { id } of undos.filter((each) => takeoverAt(each) <= now)) {
        finishUndo(app, id).catch((err) => app.logger.error({ err }, 'An undo is unfinished.'));
      }
      if (undos.length === 0) return undefined;
      return earliestAfter(now, [...undos.map(takeoverAt), now + SILENT_AFTER_MS]);
    };
  },
};

function takeoverAt({ undo }: Import): Instant {
  return (undo?.updatedAt ?? 0) + SILENT_AFTER_MS;
}

/** A step that is taken twice finds nothing to do the second time. */
function finishUndo(app: Deps, id: string): Promise<void> {
  return app.turns.take(importStream(id), async () => {
    for (let imported = getImport(app, id); imported.undo?.finishedAt === null; ) {
      const actor = { name: imported.undo.startedBy };
      for await (const keys of importedKeys(app, imported)) {
        await recordImportFact(app, actor, {
          type: 'ImportRowsUndone',
          subject: id,
          data: { keys },
        });
      }

      const { end } = imported;
      imported = getImport(app, id);
      if (imported.end !== end) continue;
      imported = await recordImportFact(app, actor, {
        type: 'ImportUndone',
        subject: id,
        data: {},
      });
    }
  });
}
