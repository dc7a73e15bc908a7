import type { Campaign } from '../../domain/campaign/campaign.ts';
import { stagesOf } from '../../domain/catalog/lookup.ts';
import { CONVERSION_WINDOW_MS } from '../../domain/decision/conversion.ts';
import type { Journey } from '../../domain/journey/journey.ts';
import {
  compareGroups,
  type Estimate,
  type Groups,
  type LiftVerdict,
  type Measures,
  measuresOf,
  Trial,
} from '../../domain/results/lift.ts';
import type { PeriodInput } from '../../domain/results/period.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Reads } from '../services.ts';
import { periodFor } from './results.ts';

type Deps = Basics & Reads<'decisions'>;

export interface Lift extends Groups {
  readonly verdict: LiftVerdict | 'NO_HOLDOUT' | 'NO_CONVERSION_AUDIENCE';
  readonly difference?: Estimate;
}

/** Compares those whom a campaign first served in a period with those whom it would have. */
export function liftOf(app: Deps, caller: Caller, campaign: Campaign, input: PeriodInput) {
  const measures = measuresOf(campaign, stagesOf(app.catalog, campaign.id));
  return compare(app, caller, campaign, measures, input);
}

/** A journey's decisions are in no stage, and its goal is all that converts them. */
export function liftOfJourney(app: Deps, caller: Caller, journey: Journey, input: PeriodInput) {
  const { goalId, holdoutPercent } = journey.published ?? journey;
  const stages = new Set(goalId === null ? [] : [null]);
  const measures = { starts: stages, goalOnly: stages };
  return compare(app, caller, { ...journey, holdoutPercent }, measures, input);
}

async function compare(
  app: Deps,
  caller: Caller,
  campaign: Pick<Campaign, 'id' | 'createdAt' | 'holdoutPercent'>,
  measures: Measures,
  input: PeriodInput,
): Promise<Lift> {
  app.authorize(caller, 'read');
  const period = periodFor(app, campaign, input);
  const trial = new Trial(period, measures);

  const history = { from: 0, to: period.to + CONVERSION_WINDOW_MS };
  for await (const slice of app.models.decisions.records.ofCampaign(campaign.id, history)) {
    for (const record of slice) trial.add(record);
  }

  const groups = { served: trial.served, holdout: trial.holdout };
  if (measures.starts.size === 0) return { ...groups, verdict: 'NO_CONVERSION_AUDIENCE' };
  if (campaign.holdoutPercent === 0 && groups.holdout.trials === 0) {
    return { ...groups, verdict: 'NO_HOLDOUT' };
  }
  return { ...groups, ...compareGroups(groups) };
}
