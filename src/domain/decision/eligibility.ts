import { CONSENT_CHANNELS } from '../activity/schema.ts';
import { HOUR_MS, type Instant } from '../common/time.ts';
import { type Candidate, isInDates } from '../experience/candidates.ts';
import type { Cap } from '../experience/cap.ts';
import type { Channel } from '../experience/vehicle.ts';
import type { Cells } from '../profile/cells.ts';
import { exposureCount, type Scope } from '../profile/deliveries.ts';
import type { Subject } from '../rules/rule.ts';
import { segmentId } from '../segments/ids.ts';
import type { Settings } from '../settings/settings.ts';

/** One person at the moment of a decision. */
export interface Situation {
  readonly person: Subject & { readonly facts: Cells };
  readonly settings: Settings;
  readonly now: Instant;
}

/** Gives the reason that rules a candidate out, if there is one. */
type Check = (candidate: Candidate, situation: Situation) => string | undefined;

const inDates: Check = ({ experience }, { now }) =>
  isInDates(experience, now) ? undefined : 'It is outside its dates.';

const inTarget: Check = ({ experience }, { person }) =>
  person.isMember(segmentId(experience.id, 'TARGET'))
    ? undefined
    : 'The person is not in its target segment.';

const consented: Check = ({ experience }, { person, settings }) =>
  consentObstacle(person, experience.vehicle.channel, settings);

export function consentObstacle(
  person: Pick<Subject, 'field'>,
  channel: Channel,
  { optInChannels }: Settings,
): string | undefined {
  if (!CONSENT_CHANNELS.some((each) => each === channel)) return undefined;

  const allowed = person.field(`consent.${channel}`);
  if (allowed === false) return `The person opted out of ${channel}.`;
  if (allowed !== true && optInChannels.includes(channel)) {
    return `The person has not opted in to ${channel}.`;
  }
  return undefined;
}

const underCaps: Check = ({ experience, campaign }, { person, settings, now }) => {
  const reached = (cap: Cap | null, scope: Scope, owner: string) => {
    if (cap === null) return undefined;
    const since = cap.hours === null ? undefined : now - cap.hours * HOUR_MS;
    if (exposureCount(person.facts, scope, since) < cap.count) return undefined;
    const period = cap.hours === null ? 'in all' : `in ${cap.hours} hours`;
    return `The person has reached the ${owner} cap of ${cap.count} ${period}.`;
  };

  const { channel } = experience.vehicle;
  const channelCaps = settings.channelCaps.filter((cap) => cap.channel === channel);
  return (
    reached(experience.cap, `experience:${experience.id}`, "experience's") ??
    (campaign && reached(campaign.cap, `campaign:${campaign.id}`, "campaign's")) ??
    channelCaps.map((cap) => reached(cap, `channel:${channel}`, "channel's")).find(Boolean)
  );
};

const notHeldOut: Check = ({ campaign }, { person }) =>
  campaign && person.isMember(segmentId(campaign.id, 'HOLDOUT'))
    ? "The person is in the campaign's holdout."
    : undefined;

const CHECKS = [inDates, inTarget, consented, underCaps, notHeldOut];

/** The first reason that the person may not get this experience now, if there is one. */
export function obstacleTo(candidate: Candidate, situation: Situation): string | undefined {
  for (const check of CHECKS) {
    const reason = check(candidate, situation);
    if (reason !== undefined) return reason;
  }
  return undefined;
}
