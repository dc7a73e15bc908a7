// Whether it was an import that moved a threshold.
import type { Shares } from '../../domain/audience/shares.ts';
import {
  hasMoved,
  type Measurement,
  type QuietChange,
  restated,
} from '../../domain/audience/thresholds.ts';
import type { LogPoint } from '../../domain/log/point.ts';
import type { Import } from '../../projections/imports/import-projection.ts';
import { runningImports } from '../jobs/running-import.ts';
import type { Basics, Reads } from '../services.ts';

type Deps = Basics & Reads<'catalog' | 'imports' | 'selection'>;

const START_OF_LOG: LogPoint = { position: '', at: 0 };

/** Halfway through an import or an undo, a share may end anywhere. */
export function isImporting(app: Deps): boolean {
  return runningImports(app).length + app.models.imports.beingUndone().length > 0;
}

/** It changes whenever an import takes rows or ends, or an undo does. */
export function progressOfImports({ models }: Deps): string {
  return models.imports
    .all()
    .map(({ end, undo }) => `${end} ${undo?.finishedAt}`)
    .join();
}

function wasUndone({ undo }: Import, since: LogPoint): boolean {
  return (undo?.finishedAt ?? 0) > since.at;
}

export function hasChangedPeople(each: Import, since: LogPoint): boolean {
  return each.end > since.position || wasUndone(each, since);
}

function quietChangeAmong(
  imports: readonly Import[],
  since = START_OF_LOG,
): QuietChange | undefined {
  for (const each of imports) {
    if (wasUndone(each, since)) return { importId: each.id, isUndo: true };
    if (!each.trigger && hasChangedPeople(each, since)) return { importId: each.id };
  }
  return undefined;
}

/**
 * Marks the thresholds that a quiet change has moved, and leaves today's in force where it has not.
 * The shares of one field go together, or a gap could open between two that meet.
 */
export function attributed(app: Deps, shares: Shares, measured: Map<string, Measurement>) {
  const { catalog, imports, selection } = app.models;
  const all = imports.all();
  const movedFields = new Set<string>();
  for (const [name, { field }] of shares) {
    const found = measured.get(name);
    if (found && hasMoved(found, catalog.thresholds.latest(name))) movedFields.add(field);
  }

  const result = new Map(measured);
  for (const [name, share] of shares) {
    const found = measured.get(name);
    const movedBy = quietChangeAmong(all, catalog.thresholds.latest(name));
    if (!found || !movedBy) continue;

    const today = selection.shares.ofToday(share);
    if (movedFields.has(share.field)) result.set(name, { ...found, movedBy });
    else if (today) result.set(name, { ...restated(today, found.value), among: found.among });
  }
  return result;
}
