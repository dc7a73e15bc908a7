// Whether a message that an audience entry set off is still wanted.
import type { Catalog } from '../catalog/catalog.ts';
import { ancestorsOf } from '../catalog/lookup.ts';
import { HOUR_MS } from '../common/time.ts';
import { obstacleTo } from '../decision/eligibility.ts';
import { type Candidate, publishedCandidates } from '../experience/candidates.ts';
import { isPublished } from '../experience/experience.ts';
import type { Skip } from '../message/events.ts';
import type { OriginRules, Recipient } from '../message/origin.ts';
import { departureOf, type Logged, type Send } from '../message/send.ts';
import { rankIn, UNRANKED } from '../prioritization/rank.ts';
import { UNPUBLISHED } from './review.ts';
import { isSpent, quotaOf, variantsOf } from './variants.ts';

/** The outbox waits for the first two, and the decision records a holdout. */
const DECIDED_LATER = ['UNREACHABLE', 'CHANNEL_CAP', 'HOLDOUT'];

export const AUDIENCE_RULES: OriginRules = {
  reasonToSkip,
  sharesCap,
  rankOf: (catalog, experience) =>
    isPublished(experience) ? rankIn(catalog, ancestorsOf(catalog, experience).campaign) : UNRANKED,
};

export function candidateOf(catalog: Catalog, { experienceId, channel }: Send) {
  return publishedCandidates(catalog).find(
    ({ experience: { id, vehicle } }) =>
      id === experienceId && vehicle.mode === 'send' && vehicle.channel === channel,
  );
}

function reasonToSkip(send: Send, recipient: Recipient): Skip | undefined {
  const { catalog, person } = recipient;
  const candidate = candidateOf(catalog, send);
  if (!candidate) return UNPUBLISHED;

  const obstacle = obstacleTo(candidate, { person, settings: catalog.settings, now: person.now });
  // A send that is repeated on request has already been counted against the caps.
  const isOwnCount = send.isCounted && obstacle?.code.endsWith('_CAP');
  if (obstacle && !isOwnCount && !DECIDED_LATER.includes(obstacle.code)) return obstacle;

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

function sharesCap(catalog: Catalog, send: Send, other: Send): boolean {
  const own = candidateOf(catalog, send);
  if (!own) return false;
  return (
    variantsOf(catalog, own.experience).includes(other.experienceId) ||
    (Boolean(own.campaign?.cap) && candidateOf(catalog, other)?.campaign === own.campaign)
  );
}
