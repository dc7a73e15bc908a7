import { getAny } from '../../domain/catalog/lookup.ts';
import type { DecisionRecord } from '../../domain/decision/record.ts';
import type { Credit } from '../../domain/results/attribution.ts';
import { Attribution, type AttributionModel } from '../../domain/results/attribution.ts';
import { type PeriodInput, periodOf } from '../../domain/results/period.ts';
import { inSlices } from '../../projections/slices.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Reads } from '../services.ts';
import { revenueSource } from './revenue.ts';

export interface AttributionInput extends PeriodInput {
  readonly model: AttributionModel;
  /** Only this campaign's conversions and deliveries. */
  readonly campaign?: string | null;
}

/** Which experiences earned the conversions of a period. */
export async function attribute(
  app: Basics & Reads<'decisions' | 'profiles'>,
  caller: Caller,
  input: AttributionInput,
): Promise<Credit[]> {
  const catalog = app.read(caller);
  const campaign =
    input.campaign == null ? undefined : getAny(catalog, 'campaigns', input.campaign, 'campaign');
  const counts = ({ withheld, kind, campaignId }: DecisionRecord) =>
    !withheld && kind !== 'transactional' && (!campaign || campaignId === campaign.id);

  const { decisions, profiles } = app.models;
  const attribution = new Attribution(input.model, revenueSource(app));
  function* credit(conversions: readonly DecisionRecord[]) {
    for (const converted of conversions.filter(counts)) {
      const profile = profiles.people.profile(converted.person);
      if (profile) attribution.add(converted, decisions.records.of(profile).filter(counts));
      yield;
    }
  }

  for await (const slice of decisions.records.convertedIn(periodOf(input, 0, app.clock.now()))) {
    await inSlices(credit(slice));
  }
  return attribution.credits;
}
