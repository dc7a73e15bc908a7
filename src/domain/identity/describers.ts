// An unproven browser may describe a person whom nobody else has described, as a sign-up form
// does, until a trusted source or an identity token names them.
import type { Activity } from '../activity/activity.ts';
import { browserOf, describesPerson } from '../activity/trust.ts';
import type { Describer, Profile } from '../profile/profile.ts';

const isOpen = ({ until }: Describer) => until === undefined;

export function mayDescribe(
  { identifiers, describers = [] }: Profile,
  activity: Activity,
): boolean {
  const browser = browserOf(activity);
  const isRival = (each: Describer) => isOpen(each) && each.hasSpoken && each.browser !== browser;
  return (
    identifiers.every(({ kind, unproven }) => kind === '_uid' || unproven) &&
    !describers.some(isRival)
  );
}

/** The first browser to describe the person shuts out the others that have named them. */
export function admitDescriber(profile: Profile, activity: Activity, position: string): void {
  const browser = browserOf(activity);
  const all = profile.describers ?? [];
  const isOwn = (each: Describer) => isOpen(each) && each.browser === browser;
  const hasSpoken = describesPerson(activity) || all.some((each) => isOwn(each) && each.hasSpoken);
  const others = all.filter((each) => !isOwn(each));

  if (hasSpoken) profile.describers = [...closed(others, position), { browser, hasSpoken }];
  else if (activity.identifiers._uid !== undefined) profile.describers = [...others, { browser }];
}

export function closeDescribers(profile: Profile, position: string): void {
  if (profile.describers?.some(isOpen)) profile.describers = closed(profile.describers, position);
}

function closed(describers: readonly Describer[], until: string): Describer[] {
  return describers.map((each) => ({ until, ...each }));
}
