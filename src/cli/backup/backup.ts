import type { Erasure } from '../../domain/identity/erasure.ts';
import { isEvent } from '../../domain/log/events.ts';
import { ERASURES_STREAM, RESTORES_STREAM, TEAM_STREAM } from '../../domain/log/streams.ts';
import { EVENT_VERSIONS } from '../../domain/log/versions.ts';
import { ErasedEvents } from '../../projections/erasures/erased-events.ts';
import type { EventStore, Position, StoredEvent } from '../../store/event-store.ts';
import { scanLog } from '../../store/scan.ts';
import { upcasting } from '../../store/upcasting.ts';
import { writeBackup } from './file.ts';

export interface BackupSummary {
  readonly events: number;
  readonly unfinishedErasures: number;
}

/** Copies a log that may be in use. `onProgress` may throw to stop it. */
export async function backUp(
  store: EventStore,
  file: string,
  onProgress: (events: number) => void = () => {},
): Promise<BackupSummary> {
  const erasures = await upcasting(store, EVENT_VERSIONS).readStream(ERASURES_STREAM);
  const erased = new ErasedEvents(erasures);
  const isRestated = await restatedInTeam(store);
  let events = 0;
  let isOutdated = false;

  async function* batches() {
    for await (const batch of scanPastErasures(store)) {
      // Events are copied as they were written, but only if this release understands them.
      for (const event of batch) EVENT_VERSIONS.upcast(event);

      const kept = batch.filter(
        (event) => event.stream !== RESTORES_STREAM && !erased.covers(event) && !isRestated(event),
      );
      events += kept.length;
      onProgress(events);
      // A restore can drop the whole streams of an erasure that came meanwhile, but not its gaps.
      isOutdated ||= kept.some((event) => hasGaps(event) && event.revision >= erasures.length);
      yield kept.map(withoutGaps);
    }
  }

  await writeBackup(file, batches(), Date.now());
  if (isOutdated) return backUp(store, file, onProgress);
  return { events, unfinishedErasures: erased.unfinished.size };
}

/** EventStoreDB goes on showing what came before the erasure of a user, until a scavenge. */
async function restatedInTeam(store: EventStore) {
  const last = (await store.readStream(TEAM_STREAM)).findLast(
    ({ type }) => type === 'TeamRestated',
  );
  return ({ stream, revision }: StoredEvent) =>
    stream === TEAM_STREAM && revision < (last?.revision ?? 0);
}

function hasGaps(event: StoredEvent): event is StoredEvent & { readonly data: Erasure } {
  return isEvent(event, 'ProfileErased') && event.data.shared !== undefined;
}

/** Their positions would mean other events in another store. */
function withoutGaps(event: StoredEvent): StoredEvent {
  if (!hasGaps(event)) return event;
  const shared = event.data.shared?.map((stream) => ({ ...stream, gaps: [] }));
  return { ...event, data: { ...event.data, shared } };
}

/**
 * An erasure that comes during the scan deletes events ahead of it, which would leave part of a
 * person in the copy. So the scan goes on until it has that erasure, and a restore drops the part.
 * The erasure of a user deletes the whole team's past, so the scan must get to its restatement too.
 */
async function* scanPastErasures(store: EventStore): AsyncGenerator<StoredEvent[]> {
  let reached: Position | undefined;
  let lastErasure: StoredEvent | undefined;
  let lastOfTeam: StoredEvent | undefined;

  do {
    for await (const batch of scanLog(store, reached)) {
      reached = batch.at(-1)?.position ?? reached;
      yield batch;
    }
    lastErasure = (await store.readStream(ERASURES_STREAM, lastErasure?.revision)).at(-1);
    lastOfTeam = (await store.readStream(TEAM_STREAM, lastOfTeam?.revision)).at(-1);
  } while ([lastErasure, lastOfTeam].some((last) => last && last.position > (reached ?? '')));
}
