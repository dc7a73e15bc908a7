import { decideErasure } from '../../domain/identity/erasure.ts';
import { ERASURES_STREAM } from '../../domain/log/streams.ts';
import type { ErasureState } from '../../projections/erasures/erasure-projection.ts';
import type { Position, Truncation } from '../../store/event-store.ts';
import type { Caller } from '../access/permissions.ts';
import type { App } from '../app.ts';
import { newId } from '../ids.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import { getProfile, type Identity } from './lookup.ts';

/** The person leaves the read models at once. What fails after that is retried in the background. */
export async function eraseProfile(
  app: App,
  caller: Caller,
  identity: Identity,
): Promise<ErasureState | undefined> {
  app.authorize(caller, 'administer');
  await app.models.runner.caughtUp();

  const id = newId();
  const data = decideErasure(getProfile(app, identity));
  const fact = { type: 'ProfileErased', subject: id, data } as const;
  await app.journal.append(ERASURES_STREAM, 'any', [fact], caller.name);
  app.intake.forgetRejections();

  await finishErasures(app).catch((err) => app.logger.error({ err }, 'An erasure is unfinished.'));
  return app.models.erasures.get(id);
}

export function findErasure(app: App, caller: Caller, id: string): ErasureState | undefined {
  app.authorize(caller, 'read');
  return app.models.erasures.get(id);
}

export function finishErasures(app: App): Promise<void> {
  return app.turns.take('erasures', async () => {
    for (const { id, streams, position } of app.models.erasures.pending()) {
      await deleteStreams(app, streams, position);
      const fact = { type: 'ErasureCompleted', subject: id, data: {} } as const;
      await app.journal.append(ERASURES_STREAM, 'any', [fact], SYSTEM_ACTOR);
    }
  });
}

/** Deletes the events from before a position. Any after it are of a new sign-up, and stay. */
async function deleteStreams(app: App, streams: readonly string[], before: Position) {
  const truncations: Truncation[] = [];

  for (const stream of streams) {
    const [oldest] = await app.store.readStream(stream, 0, 1);
    if (oldest === undefined || oldest.position > before) continue;

    // A stream keeps its last event, so it is given an empty one.
    const marker = { type: 'StreamDeleted', subject: stream, data: {} } as const;
    await app.journal.append(stream, 'any', [marker], SYSTEM_ACTOR);
    const kept = (await app.store.readStream(stream)).find(({ position }) => position > before);
    if (kept) truncations.push({ stream, keepFrom: kept.revision });
  }
  await app.store.truncate(truncations);
}
