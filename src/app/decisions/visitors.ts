// Who is at the other end of a request. A cookie that was once seen with a person proves nothing.
import { type Identifier, normalizeIdentifier } from '../../domain/activity/identifiers.ts';
import { PROVABLE_KINDS, type Proof } from '../../domain/activity/proof.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import { holderOf } from '../../domain/identity/graph.ts';
import { emptyView } from '../../domain/profile/browser-view.ts';
import { currentIdentifier, isAnonymous, type Profile } from '../../domain/profile/profile.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { type Caller, isPublic, type Permission } from '../access/permissions.ts';
import type { CollectDeps } from '../collection/collect.ts';
import { collect } from '../collection/collect.ts';
import { finderOf, type Identity, identifierKey, personOf } from '../profiles/lookup.ts';
import type { Basics, Reads, Uses } from '../services.ts';

/** A public key may act for a browser by its `_uid`, or for the person whom its token proves. */
export function authorizeFor(
  app: Basics,
  caller: Caller,
  identity: Identity | null | undefined,
  permission: Permission,
): void {
  app.authorize(caller, isPublic(caller) ? 'collect' : permission);
  if (!isPublic(caller) || identity?.key === '_uid') return;

  const kind = PROVABLE_KINDS.find((each) => each === identity?.key);
  const proven = kind && caller.identity?.proof[kind];
  if (kind && proven && proven === normalizeIdentifier(kind, identity?.value)) return;
  throw new Refusal('A public key names a visitor by _uid, or as their identity token does.', {
    code: 'FORBIDDEN',
  });
}

/** Nobody, while only unproven browsers have spoken of the token's identifiers. */
export function provenPerson(
  app: Uses<'keyOf'> & Reads<'profiles'>,
  proof: Proof = {},
): Profile | undefined {
  const [byId, byEmail] = PROVABLE_KINDS.map((kind) => {
    const key = proof[kind] && app.keyOf(kind, proof[kind]);
    const holder = key ? holderOf(app.models.profiles.people, key) : undefined;
    return holder?.identifiers.some((held) => held.key === key && !held.unproven)
      ? holder
      : undefined;
  });
  const isAnotherUser = proof.userId && byEmail && currentIdentifier(byEmail, 'userId');
  return byId ?? (isAnotherUser ? undefined : byEmail);
}

export class Visitor {
  readonly cookie: Identifier | undefined;
  private readonly findNamed: () => Profile | undefined;

  constructor(
    private readonly app: CollectDeps,
    private readonly caller: Caller,
    identity: Identity,
  ) {
    const key = identity.key === '_uid' ? identifierKey(app, identity) : undefined;
    const value = key && normalizeIdentifier('_uid', identity.value);
    this.cookie = key && value ? { kind: '_uid', value, key } : undefined;

    const { people } = app.models.profiles;
    if (key) this.findNamed = () => holderOf(people, key);
    else this.findNamed = isPublic(caller) ? () => undefined : finderOf(app, identity);
  }

  /** The profile that their deliveries are filed under. */
  readonly find = (): Profile | undefined => this.proven() ?? this.findNamed();

  /**
   * Calls `use` with all that may be decided from: the person, or an unproven browser's own view.
   * Only a cookie can be new: asking about an address must not put it in audiences.
   */
  async see<T>(use: (person: Person) => T): Promise<T | undefined> {
    const { app, cookie } = this;
    const { membership, profiles } = app.models;
    await profiles.backfill.catchUpWith(this.find);
    const profile = this.find();
    if (profile && this.seesAllOf(profile)) return use(membership.personNow(profile));
    if (!cookie) return undefined;

    if (profile || profiles.views.hasNamedAnyone(cookie.key)) {
      return use(personOf(app, await profiles.views.viewOf(cookie)));
    }
    if (profiles.people.link(cookie.key)?.erasedAt !== undefined) return undefined;

    const now = app.clock.now();
    const identifiers = [{ ...cookie, firstSeen: now, lastSeen: now }];
    return use(personOf(app, { ...emptyView(cookie.key), identifiers }));
  }

  /** Starts a new browser's profile, so that what it is shown counts towards caps and results. */
  async admit(): Promise<void> {
    const event = { event: 'identify', _uid: this.cookie?.value, passive: true };
    await collect(this.app, this.caller, [event], { source: 'decisions' });
  }

  private proven(): Profile | undefined {
    const { identity } = this.caller;
    const isByToken = identity && (this.cookie || isPublic(this.caller));
    return isByToken ? provenPerson(this.app, identity.proof) : undefined;
  }

  /** A site's own server passes on a cookie too, and only a trusted event makes that the person's. */
  private seesAllOf(profile: Profile): boolean {
    const { cookie } = this;
    if (!cookie || profile === this.proven()) return true;
    if (isAnonymous(profile)) return !this.app.models.profiles.views.hasNamedAnyone(cookie.key);
    return (
      !isPublic(this.caller) &&
      profile.identifiers.some(({ key, unproven }) => key === cookie.key && !unproven)
    );
  }
}
