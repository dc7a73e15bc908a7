import type { Limits } from '../common/limits.ts';
import { combineAll } from '../profile/cells.ts';
import { isKnownToTrustedSource, type Profile, rowsOf } from '../profile/profile.ts';
import { outrankDescribed } from '../profile/unproven-traits.ts';
import { assignSpan, type IdentityGraph, oldestSpan } from './graph.ts';

/** Made for the event at hand, so that merging it only fills in another's identifiers. */
export function isNew(profile: Profile): boolean {
  return profile.facts.size === 0;
}

/** The profile with the oldest span survives. */
export function merge(graph: IdentityGraph, a: Profile, b: Profile, limits: Limits): Profile {
  const oldest = oldestSpan([...a.spans, ...b.spans]);
  const [survivor, absorbed] = oldest && b.spans.includes(oldest) ? [b, a] : [a, b];

  // Once the cells are combined, a trusted trait that lost to a browser's later one would be gone.
  if (isKnownToTrustedSource(a) || isKnownToTrustedSource(b)) {
    for (const { describers, facts } of [a, b]) if (describers) outrankDescribed(facts);
  }

  survivor.identifiers = survivor.identifiers.concat(absorbed.identifiers);
  survivor.spans = survivor.spans.concat(absorbed.spans);
  survivor.joins = survivor.joins.concat(absorbed.joins);
  survivor.apartFrom = survivor.apartFrom.concat(absorbed.apartFrom);
  if (!isNew(absorbed)) survivor.formerRows = [...(survivor.formerRows ?? []), ...rowsOf(absorbed)];
  survivor.sharedKeys =
    survivor.sharedKeys?.concat(absorbed.sharedKeys ?? []) ?? absorbed.sharedKeys;
  survivor.describers =
    survivor.describers?.concat(absorbed.describers ?? []) ?? absorbed.describers;
  survivor.hasUnprovenAddress ??= absorbed.hasUnprovenAddress;
  combineAll(survivor.facts, absorbed.facts, limits.setValues);

  for (const span of absorbed.spans) assignSpan(graph, span, survivor.row);
  graph.remove(absorbed);
  graph.factsReplaced(survivor);
  return survivor;
}
