import type { Activity } from '../activity/activity.ts';
import type { Identifier } from '../activity/identifiers.ts';
import { isProven, isUnproven, lastingKindsOf, vouchesForPerson } from '../activity/trust.ts';
import { CONSENT, consentIn, standingRefusals } from '../profile/consent.ts';
import { isAnonymous, type Profile } from '../profile/profile.ts';
import { mayOptOutAnother } from '../profile/standing.ts';
import { forgetTraits } from '../profile/unproven-traits.ts';
import { sameKind } from './conflicts.ts';
import type { IdentityGraph } from './graph.ts';
import { isNew } from './merge.ts';
import { addConsent } from './opt-outs.ts';

interface Tie {
  readonly person: Profile;
  readonly cookie: Identifier;
  /** The profile that the cookie had so far, which is about to merge with the person's. */
  readonly holder: Profile | undefined;
  readonly activity: Activity;
  readonly isBystander: boolean;
}

/** A browser must not describe a person by describing itself first, and then naming them. */
export function tieBrowser(graph: IdentityGraph, tie: Tie): void {
  const { person, cookie, holder, activity, isBystander } = tie;
  const owner = holder ?? person;

  if (isUnproven(activity)) {
    owner.identifiers = owner.identifiers.map((held) =>
      held.key === cookie.key ? { ...held, unproven: true } : held,
    );
  }
  if (isBystander) {
    for (const span of owner.spans) if (span.key === cookie.key) span.isBystander = true;
  }

  if (!holder || !isAnonymous(holder)) return;
  if (isBystander || (holder.describers && isGuestOfAnother(tie))) silence(graph, holder, tie);
}

/** A guest can check out under the address of someone who is already known. */
function isGuestOfAnother({ person, activity }: Tie): boolean {
  const isByAddress = lastingKindsOf(activity).every((kind) => sameKind(kind, 'email'));
  return isByAddress && vouchesForPerson(activity) && !isProven(activity) && !isNew(person);
}

/** Leaves what the browser did, and passes on its opt-outs. */
function silence(graph: IdentityGraph, browser: Profile, { person, activity, isBystander }: Tie) {
  const refusals = mayOptOutAnother(activity) ? standingRefusals(consentIn(browser.facts)) : {};
  for (const { kind, key } of person.identifiers) {
    if (kind !== '_uid') addConsent(graph, key, refusals);
  }

  forgetTraits(browser.facts, isBystander ? 'all' : 'described');
  if (isBystander || browser.identifiers.every(({ untrusted }) => untrusted)) {
    browser.facts.delete(CONSENT);
  }
  browser.describers = undefined;
}
