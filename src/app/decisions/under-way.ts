import { ancestorsOf } from '../../domain/catalog/lookup.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { Basics, Reads } from '../services.ts';

/** The person's messages of one campaign that are claimed, and so may be deliveries in a moment. */
export function countUnderWay(
  { catalog, models }: Basics & Reads<'messages' | 'triggers'>,
  profile: Profile,
  campaignId: string,
) {
  const { table } = models.messages;
  const hasEverSent = models.triggers.history.versions.size > 0;

  return (hasEverSent ? table.bearingOn(profile) : []).filter(({ status, experienceId }) => {
    const experience = status === 'SENDING' && catalog.experiences.get(experienceId);
    return experience && ancestorsOf(catalog, experience).campaign?.id === campaignId;
  }).length;
}
