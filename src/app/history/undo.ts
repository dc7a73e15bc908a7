import { setImmediate as nextTurn } from 'node:timers/promises';
import { badInput, notFound } from '../../domain/common/refusal.ts';
import { fromCursor, NO_RECORD } from '../../domain/history/position.ts';
import { possibleUndo, type UndoKind, undoOf } from '../../domain/history/undo.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics & Uses<'change' | 'turns'> & Reads<'catalog' | 'runner'>;

function eventAt(app: Deps, cursor: string) {
  const place = fromCursor(cursor);
  return place?.sequence === NO_RECORD ? app.models.catalog.events[place.revision] : undefined;
}

/** Each answer tries the command out, so a page of them gives way to other requests. */
export async function offeredUndo(
  app: Deps,
  caller: Caller,
  cursor: string,
): Promise<UndoKind | undefined> {
  app.authorize(caller, 'read');
  const event = eventAt(app, cursor);
  if (!event || !undoOf(event)) return undefined;

  return app.turns.take('undo-offers', async () => {
    await nextTurn();
    return possibleUndo(event, app.contextFor(caller));
  });
}

/** Answers with the id of what was reverted or restored. */
export async function undoChange(app: Deps, caller: Caller, cursor: string): Promise<string> {
  app.authorize(caller, 'draft');
  await app.models.runner.caughtUp();
  const event = eventAt(app, cursor);
  if (!event) throw notFound('change to the configuration', cursor, 'cursor');
  const undo = undoOf(event);
  if (!undo) throw badInput('cursor', `A change of the type ${event.type} cannot be undone.`);

  await app.change(caller, undo.command);
  return event.metadata.subject;
}
