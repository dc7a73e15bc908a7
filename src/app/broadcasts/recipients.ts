// Who in a broadcast's audience gets it, and why the others do not.

import type { Broadcast } from '../../domain/broadcast/broadcast.ts';
import { keyOf } from '../../domain/broadcast/occurrence.ts';
import { variantsOfBroadcast } from '../../domain/broadcast/variants.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { type Contact, closureOf, missingAddress } from '../../domain/channel/channel.ts';
import { consentObstacle } from '../../domain/decision/consent.ts';
import type { Vehicle } from '../../domain/experience/vehicle.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { topicOf } from '../../domain/topic/topic.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { type Caller, may } from '../access/permissions.ts';
import { personOf } from '../profiles/lookup.ts';
import type { ResultsDeps } from '../results/results.ts';
import { responseTo } from '../results/results.ts';
import type { Reads } from '../services.ts';
import { eachProfile } from '../triggers/reach.ts';

type Deps = ResultsDeps & Reads<'messages'>;

const EXAMPLES_MAX = 10;

/** Each member is in one of these, the first that fits. */
const STANDINGS = ['LEFT_OUT', 'NO_ADDRESS', 'NO_CONSENT', 'REACHABLE'] as const;
export type Standing = (typeof STANDINGS)[number];

export interface ReachGroup {
  readonly standing: Standing;
  count: number;
  readonly examples: Person[];
}

/** Its variants are all on one channel, so the first stands for them. */
export function vehicleOf(catalog: Catalog, broadcast: Broadcast): Vehicle {
  const [first] = variantsOfBroadcast(catalog, broadcast);
  if (!first) throw new Error(`The broadcast ${broadcast.id} has no variant.`);
  return first.vehicle;
}

export function standingOf(
  app: Deps,
  broadcast: Broadcast,
  addressee: Contact & { readonly person: Person },
): Standing {
  const { catalog } = app;
  const vehicle = vehicleOf(catalog, broadcast);

  if (isLeftOut(app, broadcast, addressee.profile)) return 'LEFT_OUT';
  const closure = closureOf(vehicle, addressee);
  if (missingAddress(vehicle, addressee) || closure?.code === 'UNREACHABLE') return 'NO_ADDRESS';
  const lacksConsent = consentObstacle(
    addressee.person,
    vehicle.channel,
    catalog.settings,
    topicOf(catalog, broadcast),
  );
  return closure || lacksConsent ? 'NO_CONSENT' : 'REACHABLE';
}

/** A follow-up is only for those who got the original, and neither opened nor clicked it. */
function isLeftOut(app: Deps, { unopenedOf }: Broadcast, profile: Profile): boolean {
  if (!unopenedOf) return false;
  const key = keyOf(unopenedOf);
  const originals = app.models.messages.table
    .bearingOn(profile, key)
    .filter((send) => send.key === key && send.status === 'SENT')
    .map(({ id }) => responseTo(app, id));
  return originals.length === 0 || originals.some(({ opened, clicked }) => opened || clicked);
}

/** As it would be if it began now. It reads the whole audience. */
export async function reachOf(app: Deps, broadcast: Broadcast): Promise<ReachGroup[]> {
  const { membership, messages } = app.models;
  const groups = STANDINGS.map((standing): ReachGroup => ({ standing, count: 0, examples: [] }));
  const rows = (await membership.members(broadcast.audienceId)).toArray();

  await eachProfile(app, rows, (profile) => {
    const person = personOf(app, profile);
    const standing = standingOf(app, broadcast, { person, ...messages.contactOf(profile) });
    const group = groups[STANDINGS.indexOf(standing)];
    if (!group) return;
    group.count += 1;
    if (group.examples.length < EXAMPLES_MAX) group.examples.push(person);
  });
  return groups.reverse();
}

export async function reachShownTo(app: Deps, caller: Caller, broadcast: Broadcast) {
  const groups = await reachOf(app, broadcast);
  return may(caller, 'seePeople') ? groups : groups.map((group) => ({ ...group, examples: [] }));
}
