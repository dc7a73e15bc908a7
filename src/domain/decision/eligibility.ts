import type { Entity } from '../catalog/entity.ts';
import { memoized } from '../catalog/memo.ts';
import { channelOf } from '../channel/channel.ts';
import { HOUR_MS, type Instant, toIso } from '../common/time.ts';
import { type Candidate, type CandidateFilter, isInDates } from '../experience/candidates.ts';
import type { Cap } from '../experience/cap.ts';
import type { Channel } from '../experience/vehicle.ts';
import type { Cells } from '../profile/cells.ts';
import { exposureCount, type Scope } from '../profile/deliveries.ts';
import type { Subject } from '../rules/rule.ts';
import type { SegmentKind } from '../segments/ids.ts';
import { segmentId } from '../segments/ids.ts';
import type { Settings } from '../settings/settings.ts';
import { consentObstacle } from './consent.ts';
import { pageProblem } from './pages.ts';

export type ObstacleCode =
  | 'OUTSIDE_DATES'
  | 'OTHER_VEHICLE'
  | 'OTHER_PAGE'
  | 'NOT_IN_TARGET'
  | 'NO_CONSENT'
  | 'UNREACHABLE'
  | 'EXPERIENCE_CAP'
  | 'CAMPAIGN_CAP'
  | 'CHANNEL_CAP'
  | 'UNRENDERABLE'
  | 'HOLDOUT';

/** What rules a candidate out. */
export interface Obstacle {
  readonly code: ObstacleCode;
  readonly reason: string;
}

/** What the caller asks for. */
export interface Request extends CandidateFilter {
  readonly url?: string | null;
  /** A check of the caller's own, such as for a push subscription. */
  obstacle?(candidate: Candidate): Obstacle | undefined;
}

/** One person at the moment of a decision. */
export interface Situation extends Request {
  readonly person: Subject & { readonly facts: Cells; readonly now: Instant };
  readonly settings: Settings;
  readonly now: Instant;
  /** How many of a campaign's messages are with a provider that has yet to answer. */
  underWay?(campaignId: string): number;
}

type Check = (candidate: Candidate, situation: Situation) => Obstacle | undefined;

const because = (code: ObstacleCode, reason: string | undefined) =>
  reason === undefined ? undefined : { code, reason };

const NOT_IN_TARGET = because('NOT_IN_TARGET', 'The person is not in its target segment.');
export const HOLDOUT: Obstacle = {
  code: 'HOLDOUT',
  reason: "The person is in the campaign's holdout.",
};

const asked: Check = ({ experience }, { vehicle, channel }) => {
  const own = experience.vehicle;
  if (vehicle != null && own.providerId !== vehicle) {
    return because('OTHER_VEHICLE', `Its provider is ${own.providerId}, not ${vehicle}.`);
  }
  if (channel != null && own.channel !== channel) {
    return because('OTHER_VEHICLE', `Its channel is ${own.channel}, not ${channel}.`);
  }
  return undefined;
};

const inDates: Check = ({ experience }, { now }) => {
  if (isInDates(experience, now)) return undefined;
  const { startDate, endDate } = experience;
  return startDate !== null && now < startDate
    ? because('OUTSIDE_DATES', `It starts at ${toIso(startDate)}.`)
    : because('OUTSIDE_DATES', `It ended at ${toIso(endDate ?? now)}.`);
};

const segmentOf = (kind: SegmentKind) => memoized(({ id }: Entity) => segmentId(id, kind));
const targetOf = segmentOf('TARGET');
const holdoutOf = segmentOf('HOLDOUT');

export function isOutsideStage({ stage }: Candidate, { person }: Situation): boolean {
  return stage !== undefined && !person.isMember(targetOf(stage));
}

const inTarget: Check = ({ experience }, { person }) =>
  person.isMember(targetOf(experience)) ? undefined : NOT_IN_TARGET;

const onPage: Check = ({ experience }, { url }) =>
  experience.vehicle.mode === 'show'
    ? because('OTHER_PAGE', pageProblem(experience.pages, url))
    : undefined;

const consented: Check = ({ experience, topic }, { person, settings }) =>
  because('NO_CONSENT', consentObstacle(person, experience.vehicle.channel, settings, topic));

const reachable: Check = ({ experience }, { person }) =>
  channelOf(experience.vehicle).isMail && person.field('email') === undefined
    ? because('UNREACHABLE', 'The person has no email address.')
    : undefined;

/** Why one more would pass the cap, if it would. `unlogged` are not among the person's facts yet. */
function pastCap(cap: Cap, scope: Scope, unlogged: number, { person, now }: Situation) {
  const since = cap.hours === null ? undefined : now - cap.hours * HOUR_MS;
  if (exposureCount(person.facts, scope, since) + unlogged < cap.count) return undefined;
  const period = cap.hours === null ? 'in all' : `in ${cap.hours} hours`;
  return `The person has reached the ${scope.split(':')[0]}'s cap of ${cap.count} ${period}.`;
}

type CapCheck = (
  candidate: Candidate,
  situation: Situation,
  alongside: readonly Candidate[],
) => Obstacle | undefined;

const underExperienceCap: CapCheck = ({ experience: { id, cap } }, situation) =>
  cap ? because('EXPERIENCE_CAP', pastCap(cap, `experience:${id}`, 0, situation)) : undefined;

const underCampaignCap: CapCheck = ({ campaign }, situation, alongside) => {
  if (!campaign?.cap) return undefined;
  const { id, cap } = campaign;
  const siblings = alongside.filter((other) => other.campaign === campaign);
  const unlogged = siblings.length + (situation.underWay?.(id) ?? 0);
  return because('CAMPAIGN_CAP', pastCap(cap, `campaign:${id}`, unlogged, situation));
};

export function channelCapObstacle(
  channel: Channel,
  situation: Situation,
  alongside: readonly Candidate[] = [],
): Obstacle | undefined {
  for (const cap of situation.settings.channelCaps) {
    if (cap.channel !== channel) continue;
    const unlogged = alongside.filter((other) => other.experience.vehicle.channel === channel);
    const reason = pastCap(cap, `channel:${channel}`, unlogged.length, situation);
    if (reason) return because('CHANNEL_CAP', reason);
  }
  return undefined;
}

/** `alongside` are those that the same decision delivers, and that the log does not show yet. */
export function capObstacle(
  candidate: Candidate,
  situation: Situation,
  alongside: readonly Candidate[] = [],
): Obstacle | undefined {
  return (
    underExperienceCap(candidate, situation, alongside) ??
    underCampaignCap(candidate, situation, alongside) ??
    channelCapObstacle(candidate.experience.vehicle.channel, situation, alongside)
  );
}

const suitsCaller: Check = (candidate, situation) => situation.obstacle?.(candidate);

const notHeldOut: Check = ({ campaign }, { person }) =>
  campaign && person.isMember(holdoutOf(campaign)) ? HOLDOUT : undefined;

/** The holdout comes last, so that it stops only those who would otherwise be served. */
const CHECKS: readonly Check[] = [
  asked,
  inDates,
  inTarget,
  onPage,
  consented,
  reachable,
  capObstacle,
  suitsCaller,
  notHeldOut,
];

/** The first reason that the person may not get this experience now, if there is one. */
export function obstacleTo(candidate: Candidate, situation: Situation): Obstacle | undefined {
  for (const check of CHECKS) {
    const obstacle = check(candidate, situation);
    if (obstacle) return obstacle;
  }
  return undefined;
}
