// The server's share of the rules for experiences that the tag shows.
import type { Catalog } from '../catalog/catalog.ts';
import { ancestorsOf } from '../catalog/lookup.ts';
import { weightsOf } from '../prioritization/weights.ts';
import type { Experience } from './experience.ts';
import { effectiveDetail } from './vehicle.ts';

/** Sending a lead form converts, unless its stage or its detail has another idea of success. */
export function convertingOutcome(
  catalog: Catalog,
  experience: Experience,
): 'click' | 'submit' | undefined {
  const { convertOn } = effectiveDetail(experience.vehicle);
  if (convertOn === 'click' || convertOn === 'submit') return convertOn;
  if (convertOn === 'never' || experience.vehicle.tactic !== 'CAPTURE_LEADS') return undefined;
  return ancestorsOf(catalog, experience).stage?.conversionAudienceId ? undefined : 'submit';
}

/** Equal experiences of one stage share this. An orphan is nobody's variant. */
export function variantGroupOf(catalog: Catalog, experience: Experience): string {
  const { stage } = ancestorsOf(catalog, experience);
  return stage ? `${stage.id}/${weightsOf(catalog, stage).get(experience.id) ?? 0}` : experience.id;
}
