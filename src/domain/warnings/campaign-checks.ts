import { isActive } from '../audience/audience.ts';
import type { Campaign } from '../campaign/campaign.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { audiencesOf } from '../catalog/references.ts';
import { memberOf } from '../segments/algebra.ts';
import { audienceName, isImpossible, peopleOf } from './targets.ts';
import type { Finding } from './warning.ts';

export function checkCampaign(catalog: Catalog, campaign: Campaign): Finding | undefined {
  return (
    goneAudience(catalog, audiencesOf(catalog, campaign)) ??
    emptyCampaign(catalog, campaign) ??
    allHeldOut(campaign)
  );
}

export function goneAudience(
  catalog: Catalog,
  ids: readonly (string | null)[],
): Finding | undefined {
  const gone = ids.find((id) => id !== null && !isActive(catalog.audiences.get(id)));
  if (!gone) return undefined;
  return {
    code: 'AUDIENCE_GONE',
    message: `The audience ${audienceName(catalog, gone)} is deleted or has expired.`,
    remedy: { description: 'Choose another audience in its place.' },
  };
}

function emptyCampaign(catalog: Catalog, campaign: Campaign): Finding | undefined {
  const { id, audienceId, goalId } = campaign;
  if (!isImpossible(catalog, peopleOf(id))) return undefined;

  const audience = audienceName(catalog, audienceId);
  if (isImpossible(catalog, memberOf(audienceId))) {
    return {
      code: 'EMPTY_TARGET',
      message: `The rules of ${audience} contradict each other, so nobody is in the campaign.`,
      remedy: { description: 'Change those rules, or choose another audience.' },
    };
  }
  return {
    code: 'EMPTY_TARGET',
    message:
      `Everyone in ${audience} has already reached the goal ${audienceName(catalog, goalId)}, ` +
      'so nobody is in the campaign.',
    remedy: { description: 'Choose another goal or audience in the campaign’s settings.' },
  };
}

function allHeldOut({ holdoutPercent }: Campaign): Finding | undefined {
  if (holdoutPercent < 100) return undefined;
  return {
    code: 'ALL_HELD_OUT',
    message: 'The campaign’s holdout is 100%, so everyone is held out.',
    remedy: { description: 'Lower the holdout in the campaign’s settings.' },
  };
}
