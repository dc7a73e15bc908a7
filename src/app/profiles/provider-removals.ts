// The part of an erasure that concerns the providers that the person was sent to.
import { find } from '../../domain/catalog/lookup.ts';
import { DAY_MS } from '../../domain/common/time.ts';
import { type RemovalEventData, removalOwedFor } from '../../domain/export/removal.ts';
import type { LogFact } from '../../domain/log/events.ts';
import { ERASURES_STREAM } from '../../domain/log/streams.ts';
import { entriesIn } from '../../domain/profile/cells.ts';
import { DELIVERED } from '../../domain/profile/deliveries.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { ErasureState } from '../../projections/erasures/erasure-projection.ts';
import type { Removal } from '../../projections/exports/removals.ts';
import { providerOf } from '../../providers/registry.ts';
import type { Caller } from '../access/permissions.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics & Uses<'journal'> & Reads<'exports'>;

// The address is kept until the provider has answered, and must not be kept for ever.
const GIVE_UP_DAYS = 7;

/** Logged with the erasure, so that it is still known once the person's streams are gone. */
export function removalsOwed(
  app: Basics & Reads<'exports'>,
  erasureId: string,
  profile: Profile,
): LogFact[] {
  const { catalog, models } = app;
  const lists = models.exports.entries
    .ofRow(profile.row)
    .flatMap((entry) => removalOwedFor(catalog, entry) ?? []);

  const senders = [...entriesIn(profile.facts.get(DELIVERED)).keys()].flatMap((id) => {
    const vehicle = catalog.experiences.get(id)?.vehicle;
    return vehicle?.mode === 'send' ? (vehicle.connectionId ?? []) : [];
  });
  const messages = [...new Set(senders)].map((connectionId) => ({ connectionId }));

  return [...lists, ...messages].map((data) => ({ type: 'RemovalOwed', subject: erasureId, data }));
}

export function listRemovals(app: Deps, caller: Caller, erasureId: string): readonly Removal[] {
  app.authorize(caller, 'read');
  return app.models.exports.removals.of(erasureId);
}

/** Settles what no job can, and answers with the removals that a job still has to make. */
export async function settleWithoutJobs(
  app: Deps,
  { id, requestedAt }: ErasureState,
): Promise<Removal[]> {
  const pending = () =>
    app.models.exports.removals.of(id).filter(({ status }) => status === 'PENDING');

  for (const removal of pending()) {
    if (removal.exportId === undefined) {
      await settleByHand(
        app,
        removal,
        'It was given messages for the person, and may keep records of them.',
      );
    } else if (!removal.receiptAt) {
      await settleAsRemoved(app, removal);
    } else if (!find(app.catalog, 'connections', removal.connectionId)) {
      await settleByHand(app, removal, 'The connection has been deleted.');
    } else if (app.clock.now() - requestedAt >= GIVE_UP_DAYS * DAY_MS) {
      await settleByHand(app, removal, `The removal did not succeed within ${GIVE_UP_DAYS} days.`);
    }
  }
  return pending();
}

/** Some providers keep a contact that is on no list. */
export function settleAsRemoved(app: Basics & Uses<'journal'>, removal: Removal): Promise<void> {
  const providerId = app.catalog.connections.get(removal.connectionId)?.providerId;
  const remains = providerOf(providerId ?? '')?.sync?.remains;
  if (remains) return settleByHand(app, removal, remains);
  return settle(app, removal, { status: 'REMOVED', note: 'The provider took the removal.' });
}

export function settleByHand(app: Uses<'journal'>, removal: Removal, note: string): Promise<void> {
  return settle(app, removal, { status: 'BY_HAND', note });
}

async function settle(
  app: Uses<'journal'>,
  { erasureId, connectionId, exportId, profileId }: Removal,
  ending: Pick<RemovalEventData['RemovalSettled'], 'status' | 'note'>,
): Promise<void> {
  const data = { connectionId, exportId, profileId, ...ending };
  const fact = { type: 'RemovalSettled', subject: erasureId, data } as const;
  await app.journal.append(ERASURES_STREAM, 'any', [fact], SYSTEM_ACTOR);
}
