// How much of an event is believed of the person whom it names. The profile keeps all that this
// rests on, so folding a person's events again comes to the same result.

import type { Activity } from '../activity/activity.ts';
import { keysAnswered } from '../activity/answers.ts';
import { browserOf, isUnproven, lastingKindsOf } from '../activity/trust.ts';
import type { JsonObject } from '../common/json.ts';
import { isView } from './browser-view.ts';
import { isKnownToTrustedSource, type LogPlace, type Profile, spanAt } from './profile.ts';

/**
 * - `VOUCHED`: all of it is believed.
 * - `DESCRIBER`: an unproven browser speaks of a person whom nobody else has described.
 * - `OUTRANKED`: the same, but whatever a trusted source says of the person wins.
 * - `BYSTANDER`: an unproven browser speaks of anyone else. Only what browsers do is believed.
 */
export type Standing = 'VOUCHED' | 'DESCRIBER' | 'OUTRANKED' | 'BYSTANDER';

export function standingOf(profile: Profile, activity: Activity, place: LogPlace): Standing {
  if (isView(profile) || activity.edit) return 'VOUCHED';
  if (!isUnproven(activity)) {
    const namesOnlyCookie = lastingKindsOf(activity).length === 0;
    return namesOnlyCookie && spanAt(profile, place)?.isBystander ? 'BYSTANDER' : 'VOUCHED';
  }

  const browser = browserOf(activity);
  const mayDescribe = profile.describers?.some(
    (each) => each.browser === browser && !(each.until && place.position >= each.until),
  );
  if (!mayDescribe) return 'BYSTANDER';
  return isKnownToTrustedSource(profile) ? 'OUTRANKED' : 'DESCRIBER';
}

/** Whether the browser with this cookie has named the person, and may not speak for them. */
export function isBystanderAt({ spans }: Profile, cookieKey: string | undefined): boolean {
  return spans.some(({ key, isBystander }) => isBystander && key === cookieKey);
}

const BROWSING_TRAIT = /^(site\.|item\.|cart\.|campaign\.|channel$|sessionId$)/;

/** It tells of the latest visit, and not of the person. */
export function isBrowsingTrait(name: string): boolean {
  return BROWSING_TRAIT.test(name);
}

/** An unproven opt-out reaches someone else only if it was counted against its sender's limit. */
export function mayOptOutAnother(activity: Activity): boolean {
  return !isUnproven(activity) || activity.optsOut === true;
}

/** The event without what a bystander may not say. */
export function believedPart(activity: Activity, standing: Standing): Activity {
  if (standing !== 'BYSTANDER') return activity;

  const { profile: _, subscription: __, ...done } = activity.attributes;
  const refused = mayOptOutAnother(activity) ? keysAnswered(activity.attributes, false) : [];
  const consent: JsonObject = Object.fromEntries(refused.map((channel) => [channel, false]));
  const attributes = refused.length > 0 ? { ...done, profile: { consent } } : done;
  return { ...activity, place: undefined, attributes };
}
