import type { Activity } from '../activity/activity.ts';
import type { Identifier } from '../activity/identifiers.ts';
import type { Profile } from '../profile/profile.ts';
import { sameKind } from './conflicts.ts';
import { mayDescribe } from './describers.ts';
import { holderOf, type IdentityGraph } from './graph.ts';

/**
 * The identifier that an unproven event is filed under. One that names somebody who is known goes
 * to them, even beside a higher-ranked identifier that Baton has no reason to believe is theirs.
 */
export function anchorFor(
  graph: IdentityGraph,
  activity: Activity,
  identifiers: readonly [Identifier, ...Identifier[]],
): Identifier {
  const [highest] = identifiers;
  if (identifiers.length === 1) return highest;

  // A cookie yields to an address, and to an id of a kind that its person has another of.
  const couldBe = (person: Profile) =>
    identifiers.every(
      ({ kind }) =>
        kind === '_uid' ||
        (!sameKind(kind, 'email') && person.identifiers.every((held) => held.kind !== kind)),
    );
  const leadsToAnother = ({ kind, key }: Identifier) => {
    const holder = holderOf(graph, key);
    return holder && !mayDescribe(holder, activity) && (kind !== '_uid' || couldBe(holder));
  };
  return identifiers.find(leadsToAnother) ?? highest;
}
