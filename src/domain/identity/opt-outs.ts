import {
  type ConsentRecord,
  joinConsent,
  standingRefusals,
  withoutBounces,
} from '../profile/consent.ts';
import { consentOf, type Profile } from '../profile/profile.ts';
import { sameKind } from './conflicts.ts';
import { holderOf, type IdentityGraph } from './graph.ts';

/** By identifier key. Logged with a split or an erasure, they outlast the events that gave them. */
export type OptOuts = Readonly<Record<string, ConsentRecord>>;

export function optOutsOf(profile: Profile): OptOuts {
  const said = withoutBounces(consentOf(profile));
  return standing(
    profile.identifiers.map(({ key, consent }) => [key, joinConsent([said, consent])]),
  );
}

/** Those that are written on these identifiers, whoever holds them. */
export function optOutsUnder(graph: IdentityGraph, keys: readonly string[]): OptOuts {
  const recordOf = (key: string) =>
    holderOf(graph, key)?.identifiers.find((held) => held.key === key) ?? graph.link(key);
  return standing(keys.map((key) => [key, recordOf(key)?.consent ?? {}]));
}

function standing(records: readonly [key: string, ConsentRecord][]): OptOuts {
  const optOuts = records
    .map(([key, record]) => [key, standingRefusals(record)] as const)
    .filter(([, refusals]) => Object.keys(refusals).length > 0);
  return Object.fromEntries(optOuts);
}

/** Writes on an identifier. If nobody holds it, the record waits for whoever does next. */
export function addConsent(graph: IdentityGraph, key: string, record: ConsentRecord): void {
  if (Object.keys(record).length === 0) return;

  const holder = holderOf(graph, key);
  if (holder) {
    holder.identifiers = holder.identifiers.map((held) =>
      held.key === key ? { ...held, consent: joinConsent([held.consent, record]) } : held,
    );
    graph.identityChanged(holder);
  } else {
    writeOnLink(graph, key, record);
  }
}

function writeOnLink(graph: IdentityGraph, key: string, record: ConsentRecord): void {
  const link = graph.link(key) ?? { rows: [] };
  graph.setLink(key, { ...link, consent: joinConsent([link.consent, record]) });
}

/** No event of the holder's says it, so a replay of an address's holder finds it on the link. */
export function addOutsideOptOut(graph: IdentityGraph, key: string, record: ConsentRecord): void {
  addConsent(graph, key, record);
  const held = holderOf(graph, key)?.identifiers.find((each) => each.key === key);
  if (held && sameKind(held.kind, 'email')) writeOnLink(graph, key, withoutBounces(record));
}

export function keepOptOuts(graph: IdentityGraph, optOuts: OptOuts): void {
  for (const [key, record] of Object.entries(optOuts)) addOutsideOptOut(graph, key, record);
}
