import type { Activity } from '../../domain/activity/activity.ts';
import { keysAnswered } from '../../domain/activity/answers.ts';
import { type Identifier, identifiersOf } from '../../domain/activity/identifiers.ts';
import type { Instant } from '../../domain/common/time.ts';
import { anchorFor } from '../../domain/identity/anchor.ts';
import { sameKind } from '../../domain/identity/conflicts.ts';
import { holderOf } from '../../domain/identity/graph.ts';
import { consentIn, standingRefusals } from '../../domain/profile/consent.ts';
import { isAnonymous } from '../../domain/profile/profile.ts';
import { newId } from '../ids.ts';
import type { Reads, Uses } from '../services.ts';
import type { OptOutLimit } from './opt-out-limit.ts';

/** Prepares the unproven events of one request for the log. */
export class UnprovenRequest {
  private id: string | undefined;
  /** The cookies that have opted themselves out in this request, and those that have named someone. */
  private readonly refusing = new Set<string>();
  private readonly tied = new Map<string, Identifier>();

  constructor(
    private readonly app: Uses<'keyOf'> & Reads<'profiles'>,
    private readonly sender: { readonly address: string; readonly now: Instant },
    private readonly limit: OptOutLimit,
  ) {}

  /** It refuses an opt-out past the sender's limit, whether or not the person exists. */
  admit(activity: Activity): Activity {
    const identifiers = identifiersOf(activity, this.app.keyOf);
    const anchor = anchorFor(this.app.models.profiles.people, activity, identifiers);
    const cookie = identifiers.find(({ kind }) => kind === '_uid');

    const optedOut = this.peopleOptedOut(activity, identifiers, anchor);
    if (optedOut.length > 0) this.limit.spend(this.sender.address, optedOut, this.sender.now);
    if (cookie && cookie !== anchor) this.tied.set(cookie.key, anchor);
    if (!cookie) this.id ??= newId();

    return {
      ...activity,
      anchor: anchor === identifiers[0] ? undefined : anchor.kind,
      requestId: cookie ? undefined : this.id,
      optsOut: optedOut.length > 0 || undefined,
    };
  }

  /** A browser that has opted itself out passes that on to the person whom it names. */
  private peopleOptedOut(
    activity: Activity,
    identifiers: readonly Identifier[],
    anchor: Identifier,
  ) {
    const { people } = this.app.models.profiles;
    const idOf = ({ key }: Identifier) => holderOf(people, key)?.id ?? key;
    const refuses = keysAnswered(activity.attributes, false).length > 0;

    if (anchor.kind === '_uid') {
      if (!refuses) return [];
      const holder = holderOf(people, anchor.key);
      const person = holder && !isAnonymous(holder) ? anchor : this.tied.get(anchor.key);
      if (!person) this.refusing.add(anchor.key);
      return person ? [idOf(person)] : [];
    }

    const cookie = identifiers.find(({ kind }) => kind === '_uid');
    if (!refuses && !(cookie && this.hasRefused(cookie))) return [];
    // All of a new person's identifiers are closed, so each new set of them counts.
    if (!holderOf(people, anchor.key)) {
      return [identifiers.flatMap(({ kind, key }) => (kind === '_uid' ? [] : key)).join()];
    }
    // The address is closed too, even where it is not the person's.
    const address = identifiers.find(({ kind }) => sameKind(kind, 'email'));
    return address ? [idOf(anchor), idOf(address)] : [idOf(anchor)];
  }

  private hasRefused({ key }: Identifier): boolean {
    const holder = holderOf(this.app.models.profiles.people, key);
    const refusals = holder && isAnonymous(holder) ? standingRefusals(consentIn(holder.facts)) : {};
    return this.refusing.has(key) || Object.keys(refusals).length > 0;
  }
}
