import { setTimeout as pause } from 'node:timers/promises';
import { Refusal } from '../../domain/common/refusal.ts';
import { type Caller, isPublic } from '../access/permissions.ts';
import {
  type CollectOptions,
  checkEventCount,
  collect,
  LISTED_REJECTIONS_MAX,
  type Rejection,
  type TrackResult,
} from './collect.ts';
import type { ImportDeps } from './imports.ts';
import { finishImport, type ImportInput, importEvents, startImport } from './imports.ts';

const BATCH_EVENTS = 1_000;
const OVERLOAD_PAUSE_MS = 100;

/** Stores a stream of events in bounded memory. From a secret key, it is an import. */
export async function collectBulk(
  app: ImportDeps,
  caller: Caller,
  events: AsyncIterable<unknown>,
  { name, trigger, ...options }: CollectOptions & ImportInput,
): Promise<TrackResult> {
  app.authorize(caller, 'collect');
  if (isPublic(caller)) {
    // All of it is read first, so that an upload over the limit stores nothing.
    const all: unknown[] = [];
    for await (const event of events) checkEventCount(caller, all.push(event), app.limits);
    return collect(app, caller, all, options);
  }
  if (options.dryRun) {
    return collectInBatches(app, caller, events, options);
  }

  const { id } = await startImport(app, caller, { name, trigger });
  try {
    return await inBatches(events, (batch) => importEvents(app, caller, id, batch, options));
  } finally {
    await finishImport(app, caller, id);
  }
}

export function collectInBatches(
  app: ImportDeps,
  caller: Caller,
  events: AsyncIterable<unknown> | Iterable<unknown>,
  options: CollectOptions,
): Promise<TrackResult> {
  return inBatches(events, (batch) => collect(app, caller, batch, options));
}

async function inBatches(
  events: AsyncIterable<unknown> | Iterable<unknown>,
  store: (batch: readonly unknown[]) => Promise<TrackResult>,
): Promise<TrackResult> {
  const total = { accepted: 0, duplicates: 0, rejectedCount: 0, rejected: [] as Rejection[] };
  const waiting: unknown[] = [];
  let done = 0;

  async function flush() {
    const batch = waiting.splice(0);
    const { accepted, duplicates, rejected, rejectedCount } = await whenAdmitted(() =>
      store(batch),
    );
    total.accepted += accepted;
    total.duplicates += duplicates;
    total.rejectedCount += rejectedCount;

    const listed = rejected.slice(0, LISTED_REJECTIONS_MAX - total.rejected.length);
    total.rejected.push(...listed.map(({ index, reason }) => ({ index: done + index, reason })));
    done += batch.length;
  }

  try {
    for await (const event of events) {
      if (waiting.push(event) === BATCH_EVENTS) await flush();
    }
    if (waiting.length > 0) await flush();
    return total;
  } catch (error) {
    if (!(error instanceof Refusal) || done === 0) throw error;
    throw new Refusal(`${error.message} The first ${done} records were taken.`, error.facts);
  }
}

/** Half an upload cannot simply be sent again, so under load it slows down instead. */
export async function whenAdmitted<T>(write: () => Promise<T>): Promise<T> {
  for (;;) {
    try {
      return await write();
    } catch (error) {
      if (!(error instanceof Refusal) || error.facts.code !== 'OVERLOADED') throw error;
      await pause(OVERLOAD_PAUSE_MS);
    }
  }
}
