// Which checks a message has to pass. A transactional one is owed to the person, so only what
// makes it impossible to send stops it.

import type { Catalog } from '../catalog/catalog.ts';
import { type Contact, channelOf, closureOf, missingAddress } from '../channel/channel.ts';
import { HOUR_MS, type Instant, NEVER } from '../common/time.ts';
import { consentObstacle } from '../decision/consent.ts';
import { channelCapObstacle } from '../decision/eligibility.ts';
import type { Policy } from '../experience/experience.ts';
import { exposureCount, exposureTimes } from '../profile/deliveries.ts';
import { isAnonymous } from '../profile/profile.ts';
import { topicOf } from '../topic/topic.ts';
import type { Hold, Skip } from './events.ts';
import type { OriginRules, Recipient } from './origin.ts';
import { quietUntil, zoneOf } from './quiet-hours.ts';
import { departureOf, type Send } from './send.ts';

type Check<Result> = (send: Send, recipient: Recipient, origin: OriginRules) => Result | undefined;

export const CEILING: Hold = {
  code: 'UNTRUSTED_CEILING',
  reason: 'The hourly ceiling on messages that anyone could have set off is reached.',
  until: NEVER,
};

const isFromBeforeRestore: Check<Skip> = ({ dueAt }, { catalog }) => {
  if (dueAt > (catalog.settings.overdueCutoffAt ?? -NEVER)) return undefined;
  const reason =
    'It fell due before the log was restored from a backup, and may have gone out then.';
  return { code: 'RESTORED', reason };
};

const isUnwanted: Check<Skip> = (send, recipient, origin) => origin.reasonToSkip(send, recipient);

const BOUNCED: Skip = {
  code: 'BOUNCED',
  reason: 'The address is closed, because its mailbox does not exist.',
};

/** A hard bounce withdraws consent too, but is no choice of the person's. */
export function lacksConsent(
  { channel, experienceId }: Pick<Send, 'channel' | 'experienceId'>,
  recipient: Contact & Pick<Recipient, 'person' | 'catalog'>,
): Skip | undefined {
  const closure = closureOf({ channel }, recipient);
  if (closure) return closure;

  const { person, catalog } = recipient;
  const topic = topicOf(catalog, catalog.experiences.get(experienceId));
  const reason = consentObstacle(person, channel, catalog.settings, topic);
  if (reason === undefined) return undefined;
  const isClosed = channelOf({ channel }).addressOf(recipient)?.hasBounced;
  return { code: 'NO_CONSENT', reason: isClosed ? BOUNCED.reason : reason };
}

const hasBounced: Check<Skip> = (send, recipient) =>
  channelOf(send).addressOf(recipient, send.toKey)?.hasBounced ? BOUNCED : undefined;

/** Each half of a merged profile may bring a send with the same key. The first claim stands. */
const repeatsKey: Check<Skip> = (send, { sends, sendsToAddress }) => {
  if (send.key === undefined || send.isCounted) return undefined;
  const ownClaim = departureOf(send)?.position;

  const isRepeat = [...sends, ...sendsToAddress].some((other) => {
    const claim = other.key === send.key && other.id !== send.id && departureOf(other)?.position;
    return claim && !(ownClaim && ownClaim < claim);
  });
  return isRepeat ? { code: 'ALREADY_SENT', reason: 'The person has already had it.' } : undefined;
};

const isUnreachable: Check<Hold> = (send, recipient) => {
  const reason = missingAddress(send, recipient);
  return reason === undefined ? undefined : { code: 'UNREACHABLE', reason, until: NEVER };
};

/** A send that is repeated on request has already been counted against the caps. */
const isOverChannelCap: Check<Hold> = (send, recipient) => {
  const { person, catalog } = recipient;
  const situation = { person, settings: catalog.settings, now: person.now };
  const obstacle = send.isCounted ? undefined : channelCapObstacle(send.channel, situation);
  return obstacle && { ...obstacle, code: 'CHANNEL_CAP', until: capsFreeAt(send, recipient) };
};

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

const isInQuietHours: Check<Hold> = (send, { catalog: { settings }, person }) => {
  const { hasQuietHours, defaultQuietHours } = channelOf(send);
  const quietHours = settings.quietHours ?? defaultQuietHours;
  if (!quietHours || !hasQuietHours) return undefined;

  const until = quietUntil(quietHours, zoneOf(person, settings.timeZone), person.now);
  const reason = `It is quiet hours for the person until ${quietHours.until}.`;
  return until === undefined ? undefined : { code: 'QUIET_HOURS', reason, until };
};

export function usesChannelCap(send: Send, { settings }: Catalog): boolean {
  return (
    send.policy === 'MARKETING' &&
    settings.channelCaps.some(({ channel }) => channel === send.channel)
  );
}

export function sharesChannelCap(send: Send, other: Send, catalog: Catalog): boolean {
  return (
    send.channel === other.channel &&
    usesChannelCap(send, catalog) &&
    usesChannelCap(other, catalog)
  );
}

/** Whether another send would use up something that this one needs. */
export function sharesCap(send: Send, other: Send, { catalog }: Recipient, origin: OriginRules) {
  if (other.policy === 'TRANSACTIONAL') return false;
  return (
    sharesChannelCap(send, other, catalog) || (origin.sharesCap?.(catalog, send, other) ?? false)
  );
}

/** A message counts once its provider has it, so one that shares a cap waits for that answer. */
const isBehindAnother: Check<Hold> = (send, recipient, origin) => {
  const isAhead = (other: Send) =>
    other.status === 'SENDING' && sharesCap(send, other, recipient, origin);
  if (!recipient.sends.some(isAhead)) return undefined;

  const reason = 'Another message, which counts against the same cap, is on its way.';
  // The other's answer ends this hold early.
  return { code: 'OTHER_SEND', reason, until: recipient.person.now + HOUR_MS };
};

/** Anyone could have given its address, or set it off, so it counts against the hourly ceiling. */
export function isRationed(send: Send, recipient: Recipient): boolean {
  const { policy, attempts, trigger, browser } = send;
  if (attempts > 0) return false;
  if (policy === 'TRANSACTIONAL') return send.isConfirmation === true;
  const isSetOffByAnyone = trigger.unproven && !browser && !isAnonymous(recipient.profile);
  return Boolean(isSetOffByAnyone || channelOf(send).addressOf(recipient)?.isUntrusted);
}

const isOverCeiling: Check<Hold> = (send, recipient) =>
  isRationed(send, recipient) && !recipient.isUnderCeiling() ? CEILING : undefined;

export interface PolicyRules {
  /** What rules a send out for good. The first that applies is recorded. */
  readonly skips: readonly Check<Skip>[];
  readonly holds: readonly Check<Hold>[];
  /** Halfway through an import, a person is not yet who its later rows will make them. */
  readonly waitsForImports: boolean;
  /** Its links are tracked, and a mail gets an unsubscribe link. */
  readonly isTracked: boolean;
}

const RULES: Readonly<Record<Policy, PolicyRules>> = {
  MARKETING: {
    skips: [isFromBeforeRestore, isUnwanted, lacksConsent, repeatsKey],
    holds: [isUnreachable, isOverChannelCap, isInQuietHours, isBehindAnother, isOverCeiling],
    waitsForImports: true,
    isTracked: true,
  },
  TRANSACTIONAL: {
    skips: [isFromBeforeRestore, isUnwanted, hasBounced, closureOf, repeatsKey],
    holds: [isUnreachable, isOverCeiling],
    waitsForImports: false,
    isTracked: false,
  },
};

export function rulesOf({ policy }: { readonly policy: Policy }): PolicyRules {
  return RULES[policy];
}
