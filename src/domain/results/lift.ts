import type { Campaign } from '../campaign/campaign.ts';
import { CONVERSION_WINDOW_MS } from '../decision/conversion.ts';
import { plus, rateOf, type Tally } from '../decision/learning.ts';
import type { DecisionRecord } from '../decision/record.ts';
import type { Stage } from '../stage/stage.ts';
import type { Period } from './period.ts';

export const CONFIDENCE = 0.95;
const PEOPLE_MIN = 100;
/** The smaller group should expect this many of the rarer result, or the normal curve misleads. */
const EXPECTED_MIN = 10;
/** The interval is narrowest for lifts of about this part of the rate. It is valid for all. */
const LIKELY_LIFT = 0.4;

export type LiftVerdict = 'TOO_EARLY' | 'UNCLEAR' | 'BETTER' | 'WORSE';

export interface Estimate {
  readonly value: number;
  readonly low: number;
  readonly high: number;
}

export interface Groups {
  readonly served: Tally;
  readonly holdout: Tally;
}

export interface Comparison {
  readonly verdict: LiftVerdict;
  /** The served rate minus the holdout's. Absent while it is too early. */
  readonly difference?: Estimate;
}

/**
 * The interval is a normal-mixture confidence sequence. Unlike a fixed-sample interval, it keeps
 * its confidence for someone who looks every day and stops at the first good news.
 */
export function compareGroups({ served, holdout }: Groups): Comparison {
  const common = rateOf(plus(served, holdout));
  const rarer = Math.min(common, 1 - common);
  const smaller = Math.min(served.trials, holdout.trials);
  if (smaller < PEOPLE_MIN || smaller * rarer < EXPECTED_MIN) return { verdict: 'TOO_EARLY' };

  // A group's own rate understates its variance when it has had few conversions by chance.
  const varianceOf = (group: Tally) =>
    Math.max(...[common, rateOf(group)].map((rate) => rate * (1 - rate))) / group.trials;
  const variance = varianceOf(served) + varianceOf(holdout);
  const information = (LIKELY_LIFT * rarer) ** 2 / variance;
  const threshold = Math.log1p(information) - 2 * Math.log(1 - CONFIDENCE);
  const margin = Math.sqrt(variance * (1 + 1 / information) * threshold);

  const value = rateOf(served) - rateOf(holdout);
  const [low, high] = [Math.max(-1, value - margin), Math.min(1, value + margin)];
  const verdict = low > 0 ? 'BETTER' : high < 0 ? 'WORSE' : 'UNCLEAR';
  return { verdict, difference: { value, low, high } };
}

/** The ids of the stages that a trial can read. */
export interface Measures {
  /** People whose first decision is in one of these are followed. */
  readonly starts: ReadonlySet<string | null>;
  /** An entry that is credited to one of these can only be into the goal. */
  readonly goalOnly: ReadonlySet<string | null>;
}

/**
 * The served may move on to stages that a holdout never sees. So the goal alone is a fair measure
 * only if no stage converts on anything else.
 */
export function measuresOf({ goalId }: Campaign, stages: readonly Stage[]): Measures {
  const goalOnly = stages.filter(
    ({ conversionAudienceId }) => goalId !== null && (conversionAudienceId ?? goalId) === goalId,
  );
  const starts = stages.filter(
    ({ conversionAudienceId }) => conversionAudienceId || goalOnly.length === stages.length,
  );
  const idsOf = (some: readonly Stage[]) => new Set(some.map(({ id }) => id));
  return { starts: idsOf(starts), goalOnly: idsOf(goalOnly) };
}

/**
 * Sorts people by a campaign's first decision about them, and follows both groups alike: to an
 * entry into that stage's conversion audience, or the goal, within 30 days. A holdout can have no
 * outcomes, so those do not count.
 */
export class Trial implements Groups {
  readonly served = { trials: 0, wins: 0 };
  readonly holdout = { trials: 0, wins: 0 };
  private readonly seen = new Set<number>();
  private readonly followed = new Map<
    number,
    Pick<DecisionRecord, 'at' | 'stageId' | 'withheld'>
  >();

  constructor(
    private readonly period: Period,
    private readonly measures: Measures,
  ) {}

  /** Takes all the campaign's decisions, oldest first. */
  add({ person, at, stageId, withheld, enteredAt }: DecisionRecord): void {
    const isInPeriod = at >= this.period.from && at < this.period.to;
    if (!this.seen.has(person) && isInPeriod && this.measures.starts.has(stageId)) {
      this.followed.set(person, { at, stageId, withheld });
      (withheld ? this.holdout : this.served).trials += 1;
    }
    this.seen.add(person);

    const first = enteredAt === null ? undefined : this.followed.get(person);
    if (!first || enteredAt === null) return;
    if (first.stageId !== stageId && !this.measures.goalOnly.has(stageId)) return;
    if (enteredAt - first.at <= CONVERSION_WINDOW_MS) {
      (first.withheld ? this.holdout : this.served).wins += 1;
    }
    this.followed.delete(person);
  }
}
