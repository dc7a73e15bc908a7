import { identifiersOf } from '../../domain/activity/identifiers.ts';
import { eachInSteps } from '../../domain/common/steps.ts';
import { SECOND_MS } from '../../domain/common/time.ts';
import { decideErasure, undonePerson, undoneSpansOf } from '../../domain/identity/erasure.ts';
import { isInGap } from '../../domain/identity/shared-stream.ts';
import { isEvent, isMarker } from '../../domain/log/events.ts';
import { activityStream, deliveryStream, ERASURES_STREAM } from '../../domain/log/streams.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { ErasureState } from '../../projections/erasures/erasure-projection.ts';
import { readPerson } from '../../projections/profiles/person-events.ts';
import { inSlices } from '../../projections/slices.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { Caller } from '../access/permissions.ts';
import { newId } from '../ids.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import { checkPageSize, numberCursor, type Page, type PageRequest } from '../paging.ts';
import type { WriterDeps } from '../people/decide-for.ts';
import type { Reactor } from '../reactors/reactor.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { deleteEvents } from './delete-events.ts';
import { findProfile, getProfile, type Identity, identifierKey } from './lookup.ts';
import { removalsOwed, settleWithoutJobs } from './provider-removals.ts';
import { endEarlierSubscriptions } from './shared-browsers.ts';

type Deps = Basics &
  WriterDeps &
  Uses<'keyOf' | 'store'> &
  Reads<'erasures' | 'events' | 'exports' | 'messages'>;

/** How often an erasure that waits for a provider is looked at, since it gives up in the end. */
const WAITING_MS = 10 * SECOND_MS;

/** The person leaves the read models at once. What fails after that is retried in the background. */
export async function eraseProfile(
  app: Deps,
  caller: Caller,
  identity: Identity,
): Promise<ErasureState | undefined> {
  app.authorize(caller, 'administer');
  await app.models.runner.caughtUp();

  const id = newId();
  const named = await keysNamedBy(app, identity);
  const decide = () => decideErasure(app.models.profiles.people, subjectOf(app, identity), named);
  await endEarlierSubscriptions(app, id, decide());
  const profile = subjectOf(app, identity);
  const data = decide();
  const fact = { type: 'ProfileErased', subject: id, data } as const;
  const facts = [...removalsOwed(app, id, profile), fact];
  await app.journal.append(ERASURES_STREAM, 'any', facts, caller.name);

  await finishErasures(app).catch((err) => app.logger.error({ err }, 'An erasure is unfinished.'));
  return stateOf(app, id);
}

function subjectOf(app: Deps, identity: Identity): Profile {
  const key = findProfile(app, identity) ? undefined : identifierKey(app, identity);
  return (key && undonePerson(app.models.profiles.people, key)) || getProfile(app, identity);
}

/** The rows of an import that was undone count too, since their opt-outs still stand. */
async function keysNamedBy(app: Deps, identity: Identity): Promise<string[]> {
  const profile = subjectOf(app, identity);
  const events = await readPerson(app.store, [
    ...profile.spans.map((span) => ({ ...span, undone: undefined })),
    ...undoneSpansOf(app.models.profiles.people, profile),
  ]);
  const keys = new Set<string>();
  const note = (event: StoredEvent) => {
    if (!isEvent(event, 'ActivityRecorded')) return;
    for (const { key } of identifiersOf(event.data, app.keyOf)) keys.add(key);
  };
  await inSlices(eachInSteps(events, note));
  return [...keys];
}

export function findErasure(
  app: Basics & Reads<'erasures' | 'exports'>,
  caller: Caller,
  id: string,
): ErasureState | undefined {
  app.authorize(caller, 'read');
  return stateOf(app, id);
}

/** Newest first. */
export function listErasures(
  app: Basics & Reads<'erasures' | 'exports'>,
  caller: Caller,
  { first, after }: PageRequest,
): Page<ErasureState> {
  app.authorize(caller, 'read');
  checkPageSize(first, app.limits);
  const { erasures } = app.models;
  const cursor = numberCursor(after);
  const to = cursor < 0 ? erasures.count : Math.min(cursor, erasures.count);
  const from = Math.max(0, to - first);

  return {
    nodes: erasures
      .idsBetween(from, to)
      .reverse()
      .flatMap((id) => stateOf(app, id) ?? []),
    pageInfo: { hasNextPage: from > 0, endCursor: from < to ? String(from) : null },
    totalCount: erasures.count,
  };
}

/** A write that was under way can leave more to do after the completion. */
function stateOf({ models }: Reads<'erasures' | 'exports'>, id: string): ErasureState | undefined {
  const erasure = models.erasures.get(id);
  const hasMore =
    models.exports.removals.open.has(id) ||
    erasure?.streams.some((stream) => models.erasures.leftovers.has(stream));
  return erasure && hasMore ? { ...erasure, completedAt: null } : erasure;
}

export const ERASURES: Reactor<Deps> = {
  name: 'erasures',
  needs: ['erasures', 'exports'],

  open(app, wake) {
    const { runner, profiles, erasures, exports } = app.models;
    profiles.leftovers.add(() => wake());
    runner.advances.add((events) => {
      if (events.some(({ stream }) => stream === ERASURES_STREAM)) wake();
    });

    return async () => {
      await finishErasures(app);
      const isWaiting = erasures.pending().length > 0 || exports.removals.open.size > 0;
      return isWaiting ? app.clock.now() + WAITING_MS : undefined;
    };
  },
};

/** Every step can be repeated, so any node may take over after a crash. */
export function finishErasures(app: Deps): Promise<void> {
  return app.turns.take('erasures', async () => {
    const { erasures, exports } = app.models;
    for (const id of new Set([
      ...erasures.pending().map(({ id }) => id),
      ...exports.removals.open,
    ])) {
      const erasure = erasures.get(id);
      if (erasure) await finishErasure(app, erasure);
    }
    await deleteLeftovers(app);
  });
}

async function finishErasure(app: Deps, erasure: ErasureState): Promise<void> {
  const { id, streams, shared = [], position } = erasure;
  const pending = await settleWithoutJobs(app, erasure);
  const unneeded = withoutReceipts(app, streams);
  await deleteEvents(app, unneeded, (event) => event.position < position);
  for (const part of shared) {
    const isErased = (event: StoredEvent) =>
      event.position < position && isInGap(part, event.position);
    await deleteEvents(app, [activityStream(part.key)], isErased);
  }
  if (pending.length > 0 || unneeded.length < streams.length) return;
  // A read model that is catching up may hold the person until it comes to their erasure.
  if (!app.models.runner.isCurrent()) return;

  await app.models.events.scrub();

  // The delivery streams have moved on, so whatever was on its way has arrived or will fail.
  await app.models.runner.caughtUp();
  await deleteLeftovers(app);
  if (app.models.exports.removals.of(id).length > 0) {
    await deleteEvents(app, [deliveryStream(id)], (event) => !isMarker(event));
  }

  const fact = { type: 'ErasureCompleted', subject: id, data: {} } as const;
  await app.journal.append(ERASURES_STREAM, 'any', [fact], SYSTEM_ACTOR);
}

async function deleteLeftovers(app: Deps): Promise<void> {
  const { leftovers } = app.models.erasures;
  const streams = withoutReceipts(app, leftovers.streams());
  if (streams.length === 0) return;

  const positions = new Set(streams.flatMap((stream) => leftovers.in(stream)));
  await deleteEvents(app, streams, ({ position }) => positions.has(position));
  leftovers.forget(positions);
}

/** A removal from a provider needs the address, so a stream that holds one goes last. */
function withoutReceipts({ models }: Deps, streams: readonly string[]): string[] {
  const needed = new Set(models.exports.removals.pending().map((each) => each.receiptAt?.stream));
  return streams.filter((stream) => !needed.has(stream));
}
