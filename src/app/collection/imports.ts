import { boundedText, LABEL_LENGTH_MAX } from '../../domain/catalog/input.ts';
import { conflict, notFound } from '../../domain/common/refusal.ts';
import type { LogFact } from '../../domain/log/events.ts';
import { importStream } from '../../domain/log/streams.ts';
import type { Import } from '../../projections/imports/import-projection.ts';
import { NO_STREAM } from '../../store/event-store.ts';
import type { Caller } from '../access/permissions.ts';
import { noteDrift, type ThresholdDeps } from '../audiences/thresholds.ts';
import { checkIsRepeat, stampOf } from '../idempotency.ts';
import { newId } from '../ids.ts';
import { type Page, type PageRequest, pageOf } from '../paging.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import type { CollectDeps } from './collect.ts';
import { type CollectOptions, collect, type TrackResult } from './collect.ts';

export type ImportDeps = CollectDeps & ThresholdDeps & Uses<'store'>;

export interface ImportInput {
  readonly name: string;
  readonly trigger: boolean;
}

export function getImport(app: Reads<'imports'>, id: string): Import {
  const found = app.models.imports.get(id);
  if (!found) throw notFound('import', id, 'id');
  return found;
}

export async function recordImportFact(
  app: Uses<'journal'> & Reads<'imports'>,
  caller: Pick<Caller, 'name'>,
  fact: LogFact,
): Promise<Import> {
  await app.journal.append(importStream(fact.subject), 'any', [fact], caller.name);
  return getImport(app, fact.subject);
}

export async function startImport(
  app: ImportDeps,
  caller: Caller,
  input: ImportInput,
): Promise<Import> {
  app.authorize(caller, 'import');
  const name = boundedText('name', input.name, 5 * LABEL_LENGTH_MAX) ?? 'Import';
  const data = { name, trigger: input.trigger };
  if (!input.trigger) await noteDrift(app);

  // A repeat names the same stream, which only one append can begin.
  const stamp = stampOf(app.hashKey, caller);
  const id = stamp?.key ?? newId();
  const stream = importStream(id);
  const facts = [{ type: 'ImportStarted', subject: id, data }] as const;
  const isNew = await app.journal.append(
    stream,
    NO_STREAM,
    facts,
    caller.name,
    app.clock.now(),
    stamp,
  );
  if (stamp && !isNew) {
    const [first] = await app.store.readStream(stream, 0, 1);
    checkIsRepeat(stamp, first?.metadata.idempotency);
  }
  return getImport(app, id);
}

export async function importEvents(
  app: ImportDeps,
  caller: Caller,
  id: string,
  events: readonly unknown[],
  options: CollectOptions = { source: 'import' },
): Promise<TrackResult> {
  app.authorize(caller, 'import');
  if (getImport(app, id).finishedAt !== null) throw conflict('This import has finished.', 'id');

  const result = await collect(app, caller, events, { ...options, importId: id });
  const data = { ...result, rejected: result.rejected.length };
  await recordImportFact(app, caller, { type: 'ImportRowsTaken', subject: id, data });
  return result;
}

export async function finishImport(app: ImportDeps, caller: Caller, id: string): Promise<Import> {
  app.authorize(caller, 'import');
  const current = getImport(app, id);
  if (current.finishedAt !== null) return current;
  return recordImportFact(app, caller, { type: 'ImportFinished', subject: id, data: {} });
}

export function listImports(
  app: Basics & Reads<'imports'>,
  caller: Caller,
  request: PageRequest,
): Page<Import> {
  app.authorize(caller, 'read');
  return pageOf(app.models.imports.all(), request, app.limits);
}
