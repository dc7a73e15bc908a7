import { sameKind } from '../identity/conflicts.ts';
import { holderOf, type IdentityGraph } from '../identity/graph.ts';
import { type ConsentRecord, consentStatedIn, isRefusal, joinConsent } from '../profile/consent.ts';
import type { HeldIdentifier, Profile } from '../profile/profile.ts';
import { names, type PastActivity } from './past.ts';

function refusalsIn(record: ConsentRecord = {}): ConsentRecord {
  return Object.fromEntries(Object.entries(record).filter(([statement]) => isRefusal(statement)));
}

/**
 * Answers with the opt-outs and the bounce that stay on an identifier, given the keys that stay
 * together with it. An imported opt-out stays with whom its row named, and not with the strangers
 * whom a wrong mapping merged with them. Any other stays wherever it was written.
 */
export function lastingRefusals(rows: readonly PastActivity[]) {
  const imported = rows.flatMap((row) => {
    const refusals = refusalsIn(consentStatedIn(row.activity));
    const hasAddress = row.identifiers.some(({ kind }) => sameKind(kind, 'email'));
    return Object.keys(refusals).length > 0 ? [{ row, refusals, hasAddress }] : [];
  });
  const isImported = new Set(
    imported.flatMap(({ refusals }) => Object.entries(refusals).map(String)),
  );

  return (held: HeldIdentifier, together: readonly HeldIdentifier[]): ConsentRecord => {
    const others = Object.entries(refusalsIn(held.consent)).filter(
      (statement) => !isImported.has(String(statement)),
    );
    // A cookie may change hands, so it takes an opt-out only if nothing else can.
    const isSpared = (row: PastActivity) =>
      held.kind === '_uid' && row.identifiers[0].key !== held.key;
    const own = imported.filter(
      ({ row, hasAddress }) =>
        !isSpared(row) && (!hasAddress || together.some(({ key }) => names(row, key))),
    );
    return joinConsent([Object.fromEntries(others), ...own.map(({ refusals }) => refusals)]);
  };
}

/** A row's yes was written on all of the person's identifiers, some of which a split has since taken. */
export function takeBackYesFromSplitOff(
  graph: IdentityGraph,
  { apartFrom }: Profile,
  rows: readonly PastActivity[],
): void {
  if (apartFrom.length === 0) return;
  const stated = rows.flatMap(({ activity }) => Object.entries(consentStatedIn(activity) ?? {}));
  const yeses = new Set(stated.filter(([name]) => !isRefusal(name)).map(String));
  if (yeses.size === 0) return;

  const without = (record: ConsentRecord = {}): ConsentRecord =>
    Object.fromEntries(Object.entries(record).filter((each) => !yeses.has(String(each))));
  for (const holder of new Set(apartFrom.flatMap((key) => holderOf(graph, key) ?? []))) {
    holder.identifiers = holder.identifiers.map((held) => ({
      ...held,
      consent: without(held.consent),
    }));
    graph.identityChanged(holder);
  }
}
