import type { Identifier, KeyOf } from '../activity/identifiers.ts';
import { vouchesForPerson } from '../activity/trust.ts';
import type { Limits } from '../common/limits.ts';
import type { IdentityGraph } from '../identity/graph.ts';
import { applyParting, partingsFor } from '../identity/let-go.ts';
import { resolveIdentity } from '../identity/resolve.ts';
import { ScratchGraph } from '../identity/scratch-graph.ts';
import { heldAmong, otherSpellings } from '../identity/spellings.ts';
import { combine } from '../profile/cells.ts';
import { recordStatement, statementOf } from '../profile/fold.ts';
import type { Profile } from '../profile/profile.ts';
import { standingOf } from '../profile/standing.ts';
import type { PastActivity } from './past.ts';

export interface Surroundings {
  readonly graph: Pick<IdentityGraph, 'link'>;
  readonly keyOf: KeyOf;
  readonly limits: Limits;
}

/** The profiles that some of a person's events would have made on their own, by the usual rules. */
export function replayIdentity(
  profile: Profile,
  events: readonly PastActivity[],
  { graph, keyOf, limits }: Surroundings,
): ScratchGraph {
  const scratch = new ScratchGraph(graph);

  // An event may also name identifiers that are someone else's, or were split off.
  const mayLink = ({ key }: Identifier, position: string) => {
    const link = graph.link(key);
    const isOwn = profile.spans.some(
      (span) => span.key === key && !(span.until && position >= span.until),
    );
    return isOwn || !(link?.held || link?.shared || profile.apartFrom.includes(key));
  };

  for (const event of events) {
    const { activity, position } = event;
    const [anchor, ...others] = event.identifiers;
    const named = [...others, ...heldAmong(scratch, otherSpellings(keyOf, activity))];
    const identifiers = [anchor, ...named.filter((each) => mayLink(each, position))] as const;

    if (vouchesForPerson(activity)) part(scratch, identifiers);
    const person = resolveIdentity(scratch, { activity, identifiers, position, limits, refold });
    const standing = standingOf(person, activity, event);
    recordStatement(statementOf(activity, position, standing, person.facts), (name, cell) =>
      combine(person.facts, name, cell, limits.setValues),
    );
  }
  return scratch;
}

/** Only identity is read from the replay, so nothing needs to be folded again. */
function refold(): void {}

function part(scratch: ScratchGraph, identifiers: readonly Identifier[]): void {
  for (const parting of partingsFor(scratch, identifiers)) {
    const { facts } = parting.profile;
    for (const each of applyParting(scratch, parting)) each.facts = structuredClone(facts);
  }
}
