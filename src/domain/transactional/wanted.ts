import { find } from '../catalog/lookup.ts';
import { isWithdrawn, lastRefusalOf } from '../consent/confirmation.ts';
import type { OriginRules } from '../message/origin.ts';
import { consentOf } from '../profile/profile.ts';

export const CALL_RULES: OriginRules = {
  reasonToSkip({ experienceId, isConfirmation, trigger }, { catalog, profile }) {
    if (!find(catalog, 'experiences', experienceId)) {
      return { code: 'CANCELLED', reason: 'The message was deleted.' };
    }
    return isConfirmation && isWithdrawn(trigger.at, lastRefusalOf(consentOf(profile), ['email']))
      ? { code: 'NO_CONSENT', reason: 'The person has opted out or paused since the form.' }
      : undefined;
  },
};
