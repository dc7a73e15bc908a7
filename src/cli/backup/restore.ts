import path from 'node:path';
import { newId } from '../../app/ids.ts';
import { SYSTEM_ACTOR, toEvents } from '../../app/journal.ts';
import { READ_MODEL_FILE } from '../../app/open-app.ts';
import { readableLog, unlockLog } from '../../app/open-log.ts';
import { conflict } from '../../domain/common/refusal.ts';
import type { Instant } from '../../domain/common/time.ts';
import { isEvent, type LogFact } from '../../domain/log/events.ts';
import { ERASURES_STREAM, RESTORES_STREAM } from '../../domain/log/streams.ts';
import { EVENT_VERSIONS, newerEvent } from '../../domain/log/versions.ts';
import { ReadDatabase } from '../../projections/database.ts';
import { ErasedEvents } from '../../projections/erasures/erased-events.ts';
import { type EventStore, NO_STREAM } from '../../store/event-store.ts';
import { lockDataFolder, openStore } from '../../store/open.ts';
import { formatPosition } from '../../store/rows.ts';
import { countEvents } from '../../store/scan.ts';
import { givenSecret } from '../secret.ts';
import type { ProcessSettings } from '../settings.ts';
import { Teardown } from '../teardown.ts';
import { type BackupEvent, readBackup } from './file.ts';

export interface RestoreSummary {
  readonly events: number;
  /** Whether the secret was at hand, and so has been found right. */
  readonly hasSecret: boolean;
}

export interface RestoreOptions {
  /** Nothing happened after the backup, so sending and exports need not pause. */
  readonly resume?: boolean;
  readonly now?: () => Instant;
}

/** It may throw to stop the restore. */
type OnProgress = (done: number, total: number) => void;

interface CheckedBackup {
  readonly file: string;
  readonly digest: string;
  readonly total: number;
  readonly latestAt: Instant;
  readonly erased: ErasedEvents;
}

/** Writes a backup into an empty store. Nothing is written until the whole file has passed. */
export async function restore(
  file: string,
  settings: ProcessSettings,
  onProgress: OnProgress = () => {},
  { resume = false, now = Date.now }: RestoreOptions = {},
): Promise<RestoreSummary> {
  const { dataDir, storeUrl } = settings;
  const secret = givenSecret(settings);
  const backup = await checkBackup(file, secret);

  const teardown = new Teardown();
  try {
    teardown.add(lockDataFolder(dataDir).release);
    const store = await openStore({ url: storeUrl, dataDir });
    teardown.add(() => store.close());

    const events = await writeLog(store, backup, onProgress);
    // This machine's clock may be behind the one that wrote the log.
    const data = resume ? {} : { pausedAt: Math.max(now(), backup.latestAt) };
    await mark(store, 0, { type: 'RestoreFinished', subject: newId(), data });
    // Any that are here were made from another log, and may hold its people.
    ReadDatabase.delete(path.join(dataDir, READ_MODEL_FILE));
    return { events, hasSecret: secret !== undefined };
  } finally {
    await teardown.run();
  }
}

/** Reads the events with their line numbers for positions, which is what erasures compare. */
function readPlaced(
  file: string,
  take: (events: (BackupEvent & { position: string })[]) => void | Promise<void>,
): Promise<string> {
  let line = 0;
  return readBackup(file, (events) =>
    take(events.map((event) => ({ ...event, position: formatPosition(++line) }))),
  );
}

async function checkBackup(file: string, secret: string | undefined): Promise<CheckedBackup> {
  const erasures: (BackupEvent & { position: string })[] = [];
  let first: BackupEvent | undefined;
  let newer: BackupEvent | undefined;
  let total = 0;
  let latestAt = 0;

  const digest = await readPlaced(file, (events) => {
    first ??= events[0];
    newer ??= events.find(({ type, metadata }) => !EVENT_VERSIONS.canRead(type, metadata.version));
    erasures.push(...events.filter(({ stream }) => stream === ERASURES_STREAM));
    total += events.length;
    for (const { metadata } of events) latestAt = Math.max(latestAt, metadata.at);
  });

  // Only now is it known that what looks newer is not damage.
  const header = readableLog(first);
  if (newer) throw newerEvent(newer);
  if (secret !== undefined) unlockLog(header, secret);

  const erased = new ErasedEvents(erasures.map((event) => EVENT_VERSIONS.upcast(event)));
  return { file, digest, total, latestAt, erased };
}

/**
 * No store can take a whole log in one append, or give it back. So two marks enclose the work:
 * no server starts between them, and a restore that was stopped goes on where it was.
 */
async function writeLog(store: EventStore, backup: CheckedBackup, onProgress: OnProgress) {
  const countRestored = () => countEvents(store, ({ stream }) => stream !== RESTORES_STREAM);
  await markStarted(store, backup);
  const alreadyThere = await countRestored();
  let read = 0;
  let kept = 0;

  const digest = await readPlaced(backup.file, async (events) => {
    const wanted = events.filter((event) => !backup.erased.covers(event));
    const missing = wanted.slice(Math.max(0, alreadyThere - kept));
    await store.appendMany(missing.map((event) => ({ stream: event.stream, events: [event] })));
    kept += wanted.length;
    read += events.length;
    onProgress(read, backup.total);
  });

  if (digest !== backup.digest || (await countRestored()) !== kept) {
    throw conflict('The file or the store changed during the restore. Empty the store, and retry.');
  }
  return kept;
}

async function markStarted(store: EventStore, { digest }: CheckedBackup): Promise<void> {
  if ((await store.head()) === undefined) {
    return mark(store, NO_STREAM, { type: 'RestoreStarted', subject: newId(), data: { digest } });
  }

  const last = (await store.readStream(RESTORES_STREAM)).at(-1);
  if (!last || !isEvent(last, 'RestoreStarted')) {
    throw conflict(
      'This store already holds a log, which a restore never replaces. ' +
        'Restore into a new data folder or an empty database.',
    );
  }
  if (last.data.digest !== digest) {
    throw conflict(
      'This store holds part of another backup. Restore that one, or empty the store.',
    );
  }
}

async function mark(store: EventStore, expected: number, fact: LogFact): Promise<void> {
  const events = toEvents([fact], { actor: SYSTEM_ACTOR, at: Date.now(), atomic: true });
  const { ok } = await store.append(RESTORES_STREAM, expected, events);
  if (!ok) throw conflict('Another restore is writing to this store.');
}
