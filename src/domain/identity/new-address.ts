// An address that an editor replaces is retired. It stays with its person, so that old unsubscribe
// links, callbacks and lists still find them, but it gets no mail and proves nothing.
import type { Activity } from '../activity/activity.ts';
import type { Identifier } from '../activity/identifiers.ts';
import { vouchesForPerson } from '../activity/trust.ts';
import type { Instant } from '../common/time.ts';
import { standingRefusals, withoutBounces } from '../profile/consent.ts';
import { consentOf, isAddressKind, isRetired, type Profile, spanId } from '../profile/profile.ts';
import { holderOf, type IdentityGraph, openSpan } from './graph.ts';
import { letGo } from './let-go.ts';
import { addConsent } from './opt-outs.ts';

type Identifiers = readonly [Identifier, ...Identifier[]];

/** The one of an edit's identifiers that it makes the person's address. */
export function newAddressIn({ edit }: Activity, named: Identifiers): Identifier | undefined {
  if (edit?.address === undefined) return undefined;
  return named.find(({ kind, value }) => kind === 'email' && value === edit.address);
}

/** Whoever has this address, unless it is retired. */
export function userOfAddress(graph: IdentityGraph, key: string): Profile | undefined {
  return retiredHolding(graph, key) ? undefined : holderOf(graph, key);
}

export function retiredHolding(graph: IdentityGraph, key: string) {
  const holder = holderOf(graph, key);
  const held = holder?.identifiers.find((each) => each.key === key);
  return holder && held && isRetired(holder, held) ? { holder, held } : undefined;
}

/** The id of a person who is added under this key. A span with no events passes its id on. */
export function idOfAdded(graph: IdentityGraph, key: string): string {
  const holder = retiredHolding(graph, key)?.holder;
  const span = holder && openSpan(holder, key);
  if (span && span.first === undefined) return spanId(span);
  return spanId({ key, generation: graph.link(key)?.rows.length ?? 0 });
}

/** A mistyped address may be someone else's. It is theirs once an editor or their id says so. */
export function freeRetiredAddress(
  graph: IdentityGraph,
  activity: Activity,
  named: Identifiers,
  position: string,
): void {
  if (!vouchesForPerson(activity)) return;

  const [anchor] = named;
  const address = activity.edit
    ? newAddressIn(activity, named)
    : named.find((each) => each !== anchor && isAddressKind(each.kind));
  const retired = address && retiredHolding(graph, address.key);
  if (!retired) return;

  const { holder, held } = retired;
  const isOfHolder = anchor !== address && holderOf(graph, anchor.key) === holder;
  const hasOtherId = holder.identifiers.some(({ kind }) => kind === anchor.kind);
  const isSomeoneElse = activity.edit !== undefined || (hasOtherId && !isAddressKind(anchor.kind));
  if (isSomeoneElse && !isOfHolder) letGo(graph, holder, held, position);
}

/** An editor may join what a split has kept apart. */
export function forgetSplits(graph: IdentityGraph, profile: Profile, address: Identifier): void {
  const other = holderOf(graph, address.key);
  const keysOf = (each: Profile) => each.identifiers.map(({ key }) => key);
  const joining = [...keysOf(profile), ...(other ? keysOf(other) : [address.key])];

  for (const each of other ? [profile, other] : [profile]) {
    each.apartFrom = each.apartFrom.filter((key) => !joining.includes(key));
    graph.identityChanged(each);
  }
}

/** Retires the person's other addresses. Their opt-outs follow them, and a bounce does not. */
export function switchAddress(
  graph: IdentityGraph,
  profile: Profile,
  { key }: Identifier,
  time: Instant,
): void {
  if (holderOf(graph, key) !== profile) return;

  profile.identifiers = profile.identifiers.map((held) =>
    isAddressKind(held.kind)
      ? { ...held, retiredAt: held.key === key ? undefined : (held.retiredAt ?? time) }
      : held,
  );
  graph.identityChanged(profile);
  addConsent(graph, key, standingRefusals(withoutBounces(consentOf(profile))));
}
