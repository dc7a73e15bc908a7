import { identifiersOf } from '../../domain/activity/identifiers.ts';
import { decideErasure } from '../../domain/identity/erasure.ts';
import { isEvent } from '../../domain/log/events.ts';
import { deliveryStream, ERASURES_STREAM } from '../../domain/log/streams.ts';
import type { ErasureState } from '../../projections/erasures/erasure-projection.ts';
import { readPerson } from '../../projections/profiles/person-events.ts';
import type { Position, Truncation } from '../../store/event-store.ts';
import type { Caller } from '../access/permissions.ts';
import type { App } from '../app.ts';
import { newId } from '../ids.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import { getProfile, type Identity } from './lookup.ts';
import { removalsOwed, settleWithoutJobs } from './provider-removals.ts';
import { endEarlierSubscriptions } from './shared-browsers.ts';

/** The person leaves the read models at once. What fails after that is retried in the background. */
export async function eraseProfile(
  app: App,
  caller: Caller,
  identity: Identity,
): Promise<ErasureState | undefined> {
  app.authorize(caller, 'administer');
  await app.models.runner.caughtUp();

  const id = newId();
  const named = await keysNamedBy(app, identity);
  await endEarlierSubscriptions(app, id, getProfile(app, identity));
  const profile = getProfile(app, identity);
  const data = decideErasure(app.models.profiles.people, profile, named);
  const fact = { type: 'ProfileErased', subject: id, data } as const;
  const facts = [...removalsOwed(app, id, profile), fact];
  await app.journal.append(ERASURES_STREAM, 'any', facts, caller.name);

  await finishErasures(app).catch((err) => app.logger.error({ err }, 'An erasure is unfinished.'));
  return stateOf(app, id);
}

async function keysNamedBy(app: App, identity: Identity): Promise<string[]> {
  const events = await readPerson(app.store, getProfile(app, identity).spans);
  return events
    .flatMap((event) =>
      isEvent(event, 'ActivityRecorded') ? identifiersOf(event.data, app.keyOf) : [],
    )
    .map(({ key }) => key);
}

export function findErasure(app: App, caller: Caller, id: string): ErasureState | undefined {
  app.authorize(caller, 'read');
  return stateOf(app, id);
}

/** A call to a provider that was under way can leave a removal to make after the completion. */
function stateOf({ models }: App, id: string): ErasureState | undefined {
  const erasure = models.erasures.get(id);
  return erasure && models.exports.removals.open.has(id)
    ? { ...erasure, completedAt: null }
    : erasure;
}

export function finishErasures(app: App): Promise<void> {
  return app.turns.take('erasures', async () => {
    const { erasures, exports } = app.models;
    for (const id of new Set([
      ...erasures.pending().map(({ id }) => id),
      ...exports.removals.open,
    ])) {
      const erasure = erasures.get(id);
      if (erasure) await finishErasure(app, erasure);
    }
  });
}

/** A removal from a provider needs the address, so a stream that holds one goes last. */
async function finishErasure(app: App, erasure: ErasureState): Promise<void> {
  const { id, streams, position } = erasure;
  if (isNeededByAnother(app, erasure)) return;

  const pending = await settleWithoutJobs(app, erasure);
  const removals = app.models.exports.removals.of(id);
  const isNeeded = (stream: string) =>
    pending.some(({ receiptAt }) => receiptAt?.stream === stream);
  await deleteStreams(
    app,
    streams.filter((stream) => !isNeeded(stream)),
    position,
  );
  if (pending.length > 0) return;

  for (const { profileId, lateAt } of removals) {
    if (profileId && lateAt) await deleteStreams(app, [deliveryStream(profileId)], lateAt);
  }
  if (removals.length > 0)
    await deleteStreams(app, [deliveryStream(id)], (await app.store.head()) ?? position);

  const fact = { type: 'ErasureCompleted', subject: id, data: {} } as const;
  await app.journal.append(ERASURES_STREAM, 'any', [fact], SYSTEM_ACTOR);
}

/** Facts that came just after an erasure get one of their own, which waits for the first. */
function isNeededByAnother({ models }: App, { position, streams }: ErasureState): boolean {
  const { open } = models.exports.removals;
  return [...open]
    .filter((id) => (models.erasures.get(id)?.position ?? position) < position)
    .flatMap((id) => models.exports.removals.of(id))
    .some(
      ({ status, receiptAt }) => status === 'PENDING' && streams.includes(receiptAt?.stream ?? ''),
    );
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
