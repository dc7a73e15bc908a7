import type { Activity } from '../activity/activity.ts';
import type { Identifier } from '../activity/identifiers.ts';
import { isProven, isUnproven, lastingKindsOf, vouchesForPerson } from '../activity/trust.ts';
import { consentIn, standingRefusals } from '../profile/consent.ts';
import { isAnonymous, type Profile } from '../profile/profile.ts';
import { mayOptOutAnother } from '../profile/standing.ts';
import { sameKind } from './conflicts.ts';
import { mayDescribe } from './describers.ts';
import { holderOf, type IdentityGraph } from './graph.ts';
import { isNew } from './merge.ts';
import { addConsent } from './opt-outs.ts';

/** Works a profile's facts out afresh, from its events so far. */
export type Refold = (profile: Profile) => void;

interface Tie {
  readonly person: Profile;
  readonly cookie: Identifier;
  /** The profile that the cookie had so far, which is about to merge with the person's. */
  readonly holder: Profile | undefined;
  readonly activity: Activity;
  readonly isBystander: boolean;
  readonly refold: Refold;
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
  if (isBystander || (isGuest(holder, activity) && !isNew(person))) silence(graph, holder, tie);
}

/** The browser's profile, if this event may have it folded again. It errs on the side of yes. */
export function browserToRefold(
  graph: IdentityGraph,
  activity: Activity,
  [anchor, ...others]: readonly [Identifier, ...Identifier[]],
): Profile | undefined {
  const cookie = others.find(({ kind }) => kind === '_uid');
  const browser = cookie && holderOf(graph, cookie.key);
  if (!browser) return undefined;

  const isAnother = (person?: Profile): person is Profile => !!person && person !== browser;
  if (isUnproven(activity)) {
    const person = holderOf(graph, anchor.key);
    const isBystander = isAnother(person) && !mayDescribe(person, activity);
    return isBystander && isAnonymous(browser) ? browser : undefined;
  }
  const namesAnother = [anchor, ...others].some(({ key }) => isAnother(holderOf(graph, key)));
  return namesAnother && isGuest(browser, activity) ? browser : undefined;
}

/** A guest can check out under the address of someone who is already known. */
function isGuest({ describers }: Profile, activity: Activity): boolean {
  const isByAddress = lastingKindsOf(activity).every((kind) => sameKind(kind, 'email'));
  return !!describers && isByAddress && vouchesForPerson(activity) && !isProven(activity);
}

/** Leaves what the browser did, and passes on its opt-outs. */
function silence(graph: IdentityGraph, browser: Profile, { person, activity, refold }: Tie) {
  const refusals = mayOptOutAnother(activity) ? standingRefusals(consentIn(browser.facts)) : {};
  for (const { kind, key } of person.identifiers) {
    if (kind !== '_uid') addConsent(graph, key, refusals);
  }

  browser.describers = undefined;
  refold(browser);
}
