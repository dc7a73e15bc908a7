// The checks on a send that is due.
import type { Catalog } from '../catalog/catalog.ts';
import { isRationed, missingAddress } from '../channel/address.ts';
import type { PushSubscription } from '../channel/push-subscriptions.ts';
import { HOUR_MS, type Instant, isTimeZone } from '../common/time.ts';
import { obstacleTo, type Situation } from '../decision/eligibility.ts';
import { type Candidate, publishedCandidates } from '../experience/candidates.ts';
import type { Channel } from '../experience/vehicle.ts';
import { exposureCount, exposureTimes } from '../profile/deliveries.ts';
import type { Profile } from '../profile/profile.ts';
import { expired, type Skip, UNPUBLISHED } from '../trigger/review.ts';
import { isSpent, quotaOf, variantsOf } from '../trigger/variants.ts';
import type { HoldCode, Reasoned } from './events.ts';
import { quietUntil } from './quiet-hours.ts';
import { departureOf, expiryOf, type Logged, type Send } from './send.ts';

const NEVER = Number.POSITIVE_INFINITY;
const QUIET_CHANNELS: readonly Channel[] = ['email', 'push'];

export interface Hold extends Reasoned<HoldCode> {
  readonly until: Instant;
}

export type Verdict =
  { readonly skip: Skip } | { readonly hold: Hold } | { readonly candidate: Candidate };

export interface Recipient {
  readonly catalog: Catalog;
  readonly person: Situation['person'] & { readonly profile: Profile; readonly now: Instant };
  /** Their own sends. */
  readonly sends: readonly Send[];
  /** What was sent to the same address or browser while it was someone else's, as before a split. */
  readonly sendsToAddress: readonly Send[];
  readonly subscriptions: readonly PushSubscription[];
  isUnderCeiling(): boolean;
}

export const CEILING: Hold = {
  code: 'UNTRUSTED_CEILING',
  reason: 'The hourly ceiling on messages that anyone could have set off is reached.',
  until: NEVER,
};

const RESTORED: Skip = {
  code: 'RESTORED',
  reason: 'It fell due before the log was restored from a backup, and may have gone out then.',
};

/** A candidate may still be in the holdout: that is for the decision, which records it. */
export function verdictOn(send: Send, recipient: Recipient): Verdict {
  const candidate = candidateOf(recipient.catalog, send);
  if (!candidate) return { skip: UNPUBLISHED };

  const skip = reasonToSkip(send, candidate, recipient);
  if (skip) return { skip };
  if (recipient.person.now >= expiryOf(send)) return { skip: expired(send.reason) };

  const hold = reasonToHold(send, candidate, recipient);
  return hold ? { hold: heldAtMost(send, hold) } : { candidate };
}

export function heldAtMost(send: Send, hold: Hold): Hold {
  return { ...hold, until: Math.min(hold.until, expiryOf(send)) };
}

export function candidateOf(catalog: Catalog, { experienceId, channel }: Send) {
  return publishedCandidates(catalog).find(
    ({ experience: { id, vehicle } }) =>
      id === experienceId && vehicle.mode === 'send' && vehicle.channel === channel,
  );
}

/** A send that is repeated on request has already been counted against the caps. */
function obstacleFor(send: Send, candidate: Candidate, { catalog, person }: Recipient) {
  const obstacle = obstacleTo(candidate, { person, settings: catalog.settings, now: person.now });
  return send.isCounted && obstacle?.code.endsWith('_CAP') ? undefined : obstacle;
}

/** What rules a send out for good. */
export function reasonToSkip(
  send: Send,
  candidate: Candidate,
  recipient: Recipient,
): Skip | undefined {
  if (send.dueAt <= (recipient.catalog.settings.overdueCutoffAt ?? -NEVER)) return RESTORED;

  const obstacle = obstacleFor(send, candidate, recipient);
  const mayPass = ['UNREACHABLE', 'CHANNEL_CAP', 'HOLDOUT'].includes(obstacle?.code ?? '');
  if (obstacle && !mayPass) return obstacle;

  return !send.isCounted && isRepeat(send, candidate, recipient)
    ? { code: 'ALREADY_SENT', reason: 'The person has already had it, or a variant of it.' }
    : undefined;
}

function isRepeat(send: Send, { experience }: Candidate, recipient: Recipient): boolean {
  const { catalog, person, sends, sendsToAddress } = recipient;
  const quota = quotaOf(catalog, experience);
  const departures = (among: readonly Send[]) =>
    among
      .filter((other) => other.id !== send.id && quota.variants.includes(other.experienceId))
      .flatMap((other) => departureOf(other) ?? []);

  // Each half of a merged profile may bring a send of its own. Of two claims, the first stands.
  const ownClaim = departureOf(send)?.position;
  const isOvertaken = departures(sends).some(
    ({ position }) => position > send.queued.position && !(ownClaim && ownClaim < position),
  );
  const isWithinWindow = ({ at }: Logged) =>
    quota.cap.hours === null || at > person.now - quota.cap.hours * HOUR_MS;
  const toAddress = departures(sendsToAddress).filter(isWithinWindow);
  return isOvertaken || isSpent(quota, person) || toAddress.length >= quota.cap.count;
}

function reasonToHold(send: Send, candidate: Candidate, recipient: Recipient): Hold | undefined {
  const { person, isUnderCeiling } = recipient;
  const missing = missingAddress(person.profile, send.channel, recipient.subscriptions);
  if (missing) return { code: 'UNREACHABLE', reason: missing, until: NEVER };

  const obstacle = obstacleFor(send, candidate, recipient);
  if (obstacle?.code === 'CHANNEL_CAP') {
    return { code: 'CHANNEL_CAP', reason: obstacle.reason, until: capsFreeAt(send, recipient) };
  }

  const isOverCeiling = isRationed(send, person.profile) && !isUnderCeiling();
  return (
    quietHold(send, recipient) ??
    rivalHold(candidate, recipient) ??
    (isOverCeiling ? CEILING : undefined)
  );
}

function capsFreeAt({ channel }: Send, { catalog, person }: Recipient): Instant {
  const newestFirst = exposureTimes(person.facts, `channel:${channel}`).sort((a, b) => b - a);
  const times = catalog.settings.channelCaps
    .filter((cap) => cap.channel === channel)
    .map(({ count, hours }) => {
      // With more deliveries than times, the cap holds until the oldest time has passed.
      const isReached = exposureCount(person.facts, `channel:${channel}`) >= count;
      const blocking = isReached ? (newestFirst[count - 1] ?? newestFirst.at(-1)) : undefined;
      return blocking === undefined ? 0 : blocking + (hours ?? NEVER) * HOUR_MS;
    });
  const freeAt = Math.ceil(Math.max(...times));
  return freeAt > person.now ? freeAt : NEVER;
}

function quietHold({ channel }: Send, { catalog, person }: Recipient): Hold | undefined {
  const { quietHours, timeZone } = catalog.settings;
  if (quietHours === null || !QUIET_CHANNELS.includes(channel)) return undefined;

  const own = person.field('timezone');
  const zone = typeof own === 'string' && isTimeZone(own) ? own : timeZone;
  const until = quietUntil(quietHours, zone, person.now);
  const reason = `It is quiet hours for the person until ${quietHours.until}.`;
  return until === undefined ? undefined : { code: 'QUIET_HOURS', reason, until };
}

/** Whether another send would use up something that this candidate needs. */
export function sharesCap(catalog: Catalog, { campaign, experience }: Candidate, other: Send) {
  const { channel } = experience.vehicle;
  const hasChannelCap = catalog.settings.channelCaps.some((cap) => cap.channel === channel);
  return (
    variantsOf(catalog, experience).includes(other.experienceId) ||
    (hasChannelCap && other.channel === channel) ||
    (Boolean(campaign?.cap) && candidateOf(catalog, other)?.campaign === campaign)
  );
}

/** A message counts once its provider has it, so one that shares a cap waits for that answer. */
function rivalHold(candidate: Candidate, { catalog, sends, person }: Recipient) {
  const isAhead = (other: Send) =>
    other.status === 'SENDING' && sharesCap(catalog, candidate, other);
  if (!sends.some(isAhead)) return undefined;

  const reason = 'Another message, which counts against the same cap, is on its way.';
  // The other's answer ends this hold early.
  return { code: 'OTHER_SEND', reason, until: person.now + HOUR_MS } satisfies Hold;
}
