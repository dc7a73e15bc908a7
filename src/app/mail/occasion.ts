// Whom a mail is for, and what sets it off, as far as a check or a preview has to know.
import { EVERYONE_ID } from '../../domain/audience/managed.ts';
import { broadcastOf } from '../../domain/broadcast/variants.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { type Experience, policyOf } from '../../domain/experience/experience.ts';
import type { Vehicle } from '../../domain/experience/vehicle.ts';
import type { Definition } from '../../domain/journey/journey.ts';
import { journeyOf } from '../../domain/journey/ownership.ts';
import type { Rule } from '../../domain/rules/rule.ts';
import { allOf } from '../../domain/rules/walk.ts';

export interface Occasion {
  readonly vehicle: Vehicle;
  readonly isMarketing: boolean;
  /** What its templates see beside the person. */
  readonly variables: readonly string[];
  /** Absent where only each call says who gets it. */
  readonly recipients?: Rule;
}

export function membersOf(...audienceIds: (string | null | undefined)[]): Rule {
  const ids = [EVERYONE_ID, ...audienceIds.flatMap((id) => id ?? [])];
  return allOf(ids.map((id) => ({ type: 'audience', id })));
}

export function ofCall(vehicle: Vehicle): Occasion {
  return { vehicle, isMarketing: false, variables: ['data'] };
}

export function ofJourney(vehicle: Vehicle, isMarketing: boolean, journey: Definition): Occasion {
  const { trigger, audienceId } = journey;
  if (trigger.kind === 'audience') {
    return {
      vehicle,
      isMarketing,
      variables: [],
      recipients: membersOf(trigger.audienceId, audienceId),
    };
  }
  // Whoever sets it off has the cart or the date that it is about, though most people have not.
  const own = trigger.kind === 'date' ? [trigger.field] : ['cartItems', 'cartUrl', 'cartValue'];
  return { vehicle, isMarketing, variables: ['event', ...own], recipients: membersOf(audienceId) };
}

/** That of a campaign's mail has no recipients yet: a draft's target has to be worked out. */
export function occasionOf(catalog: Catalog, experience: Experience): Occasion {
  const { id, origin, vehicle } = experience;
  const isMarketing = policyOf(experience) === 'MARKETING';
  const journey = journeyOf(catalog, id);
  if (origin === 'CALL') return ofCall(vehicle);
  if (journey) return ofJourney(vehicle, isMarketing, journey.published ?? journey);

  const broadcast = broadcastOf(catalog, id);
  const recipients = broadcast && membersOf(broadcast.audienceId);
  const variables = vehicle.tactic === 'RECOMMEND_CONTENT' ? ['items'] : [];
  return { vehicle, isMarketing, variables, recipients };
}
