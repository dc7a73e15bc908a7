import type { Instant } from '../../domain/common/time.ts';
import { type Contest, choose, type Winner } from '../../domain/decision/choose.ts';
import type { Request, Situation } from '../../domain/decision/eligibility.ts';
import type { Delivery, Trigger } from '../../domain/decision/events.ts';
import { cohortOf } from '../../domain/decision/learning.ts';
import type { Candidate } from '../../domain/experience/candidates.ts';
import type { LogFact } from '../../domain/log/events.ts';
import { holdoutPoint } from '../../domain/profile/holdout.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { newId } from '../ids.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { briefGrounds, targetGrounds } from './grounds.ts';
import { learningFor } from './learning.ts';
import { countUnderWay } from './under-way.ts';

export type RankingDeps = Basics &
  Uses<'random'> &
  Reads<'catalog' | 'decisions' | 'messages' | 'triggers'>;

const RIVALS_KEPT = 4;
const URL_LENGTH_KEPT = 2_000;

export interface Question extends Request, Pick<Contest, 'onLoss' | 'isTentative'> {
  readonly trigger: Trigger;
  /** One, unless given. */
  readonly limit?: number;
  /** The key of the cookie of the browser that it is for. */
  readonly browser?: string;
}

export interface Selection {
  readonly candidate: Candidate;
  readonly delivery: Delivery;
  /** `ExperienceDelivered` or `ExperienceWithheld`, for the person's delivery stream. */
  readonly fact: LogFact;
}

export interface Ruling {
  /** Best first. */
  readonly served: readonly Selection[];
  /** What would have been served but for a holdout. Lift needs these facts logged too. */
  readonly withheld: readonly Selection[];
}

/**
 * Decides among candidates, which come in the order of `publishedCandidates`. It records nothing.
 * Caps stay exact if it runs inside `decideFor`.
 */
export function decideAmong(
  app: RankingDeps,
  person: Person,
  candidates: readonly Candidate[],
  question: Question,
): Ruling {
  const served: Selection[] = [];
  const withheld: Selection[] = [];

  for (const winner of winnersAmong(app, person, candidates, question)) {
    const delivery = deliveryOf(app, person, winner, question);
    const type = winner.holdout ? 'ExperienceWithheld' : 'ExperienceDelivered';
    const fact = { type, subject: delivery.experienceId, data: delivery } as const;
    (winner.holdout ? withheld : served).push({ candidate: winner.candidate, delivery, fact });
  }
  return { served, withheld };
}

export function winnersAmong(
  app: RankingDeps,
  person: Person,
  candidates: readonly Candidate[],
  question: Question,
): Winner[] {
  const { trigger, limit = 1, onLoss, isTentative } = question;
  const situation = situationOf(app, person, question);
  // A claim confirms an offer, whose draw has been made.
  const learning = trigger === 'claim' ? undefined : learningFor(app, cohortOf(person));
  return choose(candidates, { situation, limit, learning, onLoss, isTentative });
}

export function situationOf(
  app: Basics & Reads<'messages' | 'triggers'>,
  person: Person,
  request: Request,
): Situation {
  const { vehicle, channel, url, obstacle } = request;
  const { settings } = app.catalog;
  const underWay = (campaignId: string) => countUnderWay(app, person.profile, campaignId);
  return { vehicle, channel, url, obstacle, person, settings, now: person.now, underWay };
}

function deliveryOf(
  app: RankingDeps,
  person: Person,
  winner: Winner,
  question: Question,
): Delivery {
  const { candidate, equals } = winner;
  const { experience, campaign, priority } = candidate;
  const rivals = equals.filter((other) => other.candidate !== candidate).slice(0, RIVALS_KEPT);
  const draws = [winner, ...rivals].flatMap(({ candidate: { experience }, rate }) =>
    rate === undefined ? [] : [{ experienceId: experience.id, rate: Number(rate.toPrecision(4)) }],
  );
  const grounds =
    question.trigger === 'send'
      ? { grounds: targetGrounds(person, experience.id) }
      : briefGrounds(person, experience.id);

  return {
    browser: question.browser,
    cohort: cohortOf(person),
    holdoutPoint: campaign?.holdoutPercent ? holdoutPoint(person.profile, campaign.id) : undefined,
    why: {
      trigger: question.trigger,
      url: question.url?.slice(0, URL_LENGTH_KEPT),
      configRevision: app.models.catalog.revision,
      experienceVersion: experience.version,
      priority,
      ...grounds,
      equals: equals.length,
      draws: draws.length > 0 ? draws : undefined,
    },
    ...placeDecision(candidate, person.now),
  };
}

/** It starts with the time, so that an index on it grows at its end. */
export function newDecisionId(now: Instant): string {
  return now.toString(16).padStart(12, '0') + newId().slice(12);
}

/** A new decision for a candidate, without its why. */
export function placeDecision({ experience, stage, campaign }: Candidate, now: Instant): Delivery {
  return {
    decisionId: newDecisionId(now),
    experienceId: experience.id,
    stageId: stage?.id,
    campaignId: campaign?.id,
    channel: experience.vehicle.channel,
    isOnDemand: experience.origin !== 'AUDIENCE' || undefined,
  };
}
