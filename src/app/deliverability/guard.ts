import type { Broadcast } from '../../domain/broadcast/broadcast.ts';
import { pauseBroadcast } from '../../domain/broadcast/lifecycle.ts';
import { keyOf } from '../../domain/broadcast/occurrence.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { breachIn, type SelfPause } from '../../domain/deliverability/guard.ts';
import { SYSTEM } from '../access/permissions.ts';
import type { Reactor } from '../reactors/reactor.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics &
  Uses<'change'> &
  Reads<'broadcasts' | 'catalog' | 'deliverability' | 'messages'>;

/** Pauses each broadcast whose bounces or complaints have passed the account's limits. */
export const BROADCAST_GUARD: Reactor<Deps> = {
  name: 'broadcast-guard',
  needs: ['broadcasts', 'deliverability', 'messages'],

  open(app, wake) {
    app.models.deliverability.setbacks.add(() => wake());
    app.models.catalog.changes.add(() => wake());

    return async () => {
      for (const { id } of app.catalog.broadcasts.values()) {
        if (!reasonToPause(app, app.catalog, id)) continue;
        // Asked again, since another node may have paused it, and an editor resumed it.
        await app.change(SYSTEM, (context) => {
          const reason = reasonToPause(app, context.catalog, id);
          return reason ? pauseBroadcast(id, reason)(context) : [];
        });
      }
      return undefined;
    };
  },
};

function reasonToPause(app: Deps, catalog: Catalog, id: string): SelfPause | undefined {
  const broadcast = catalog.broadcasts.get(id);
  if (broadcast?.state !== 'ACTIVE' || broadcast.endedAt !== null) return undefined;

  const stretch = app.models.deliverability.stretchOf(id);
  const breach = stretch && breachIn(stretch, catalog.settings.broadcastGuard);
  return breach && hasMoreToSend(app, broadcast) ? breach : undefined;
}

function hasMoreToSend({ models }: Deps, { id }: Broadcast): boolean {
  return models.broadcasts
    .of(id)
    .occurrences.filter(({ endedAt }) => endedAt === undefined)
    .some(
      (each) =>
        each.queuedAt === undefined ||
        models.messages.table.idsWithKey(keyOf(each), 'WAITING', 1).length > 0,
    );
}
