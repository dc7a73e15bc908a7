// What every change of the configuration passes before it is logged.

import { hasMoreToBegin } from '../../domain/broadcast/lifecycle.ts';
import { broadcastOf } from '../../domain/broadcast/variants.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { channelOf } from '../../domain/channel/channel.ts';
import { badInput, Refusal, within } from '../../domain/common/refusal.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { isInUse } from '../../domain/experience/on-demand.ts';
import { effectiveDetail } from '../../domain/experience/vehicle.ts';
import { checkFixedAddresses } from '../../providers/mail.ts';
import { getProvider } from '../../providers/registry.ts';
import { checkDetail } from '../../providers/settings.ts';
import type { Caller } from '../access/permissions.ts';
import { reachOf } from '../broadcasts/recipients.ts';
import type { Reads } from '../services.ts';
import type { WaveDeps } from '../triggers/waves.ts';
import { countEntrySends } from '../triggers/waves.ts';

type Deps = WaveDeps & Reads<'broadcasts' | 'decisions'>;

/** Refuses a catalog with a detail in use that cannot be sent, or too many unconfirmed sends. */
export async function guardSends(app: Deps, caller: Caller, next: Catalog, now: Instant) {
  const current = app.catalog;
  for (const experience of next.experiences.values()) checkVehicle(experience, next, current);
  if (caller.confirms) return;

  const limit = app.limits.unconfirmedSends;
  const entries = await countEntrySends(app, { current, next, now }, limit);
  const count = entries.count + (await countBroadcastSends(app, next));
  if (count <= limit) return;

  const amount = entries.isBound ? `up to ${count}` : count;
  throw new Refusal(
    `This would set off ${amount} sends, which is over the limit of ${limit}. ` +
      'To go ahead, repeat it with "confirm: true".',
    { code: 'LIMIT_EXCEEDED', limit: 'unconfirmedSends', field: 'confirm', count },
  );
}

/** Of the next occurrence of each broadcast that the change starts, by today's audience. */
async function countBroadcastSends(app: Deps, next: Catalog): Promise<number> {
  const lastOccurrenceOf = (id: string) => app.models.broadcasts.lastStarted(id);
  let count = 0;
  for (const broadcast of next.broadcasts.values()) {
    const wasActive = app.catalog.broadcasts.get(broadcast.id)?.state === 'ACTIVE';
    if (wasActive || broadcast.state !== 'ACTIVE') continue;
    if (!hasMoreToBegin({ lastOccurrenceOf }, broadcast)) continue;

    const groups = await reachOf(app, broadcast);
    count += groups.find(({ standing }) => standing === 'REACHABLE')?.count ?? 0;
  }
  return count;
}

function checkVehicle(experience: Experience, next: Catalog, current: Catalog): void {
  const { id, name, vehicle } = experience;
  if (!isInUse(next, experience) || vehicle.mode === 'sync') return;

  const connectionIn = ({ connections }: Catalog) => connections.get(vehicle.connectionId ?? '');
  const before = current.experiences.get(id);
  const isKnown = before && isInUse(current, before) && before.vehicle === vehicle;
  if (isKnown && connectionIn(next) === connectionIn(current)) return;

  const variant = broadcastOf(next, id)?.experienceIds.indexOf(id);
  within(variant === undefined ? 'vehicle' : `variants.${variant}`, () => {
    const detail = effectiveDetail(vehicle);
    checkDetail(getProvider(vehicle.providerId), vehicle.mode, detail);
    if (!channelOf(vehicle).isMail) return;

    checkFixedAddresses(detail);
    if (detail.from || connectionIn(next)?.settings.from) return;
    throw badInput(
      'detail.from',
      `"${name}" needs a from address, in its detail or in the settings of its connection.`,
    );
  });
}
