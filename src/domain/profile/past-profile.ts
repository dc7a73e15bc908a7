import { identifiersOf, type KeyOf } from '../activity/identifiers.ts';
import { isEvent } from '../log/events.ts';
import { activityKey } from '../log/streams.ts';
import { combineAll } from './cells.ts';
import type { HeldIdentifier, Profile } from './profile.ts';
import { type Folding, type PersonEvent, recordEvent } from './record-event.ts';

/** A person as they are merged today, who takes their events in the order in which they happened. */
export class PastProfile {
  readonly profile: Profile;
  private readonly unseen: Map<string, HeldIdentifier>;

  constructor(
    private readonly today: Profile,
    private readonly folding: Folding,
    private readonly keyOf: KeyOf,
  ) {
    this.profile = { ...today, identifiers: [], facts: new Map() };
    this.unseen = new Map(today.identifiers.map((held) => [held.key, held]));
  }

  take(event: PersonEvent): void {
    const { profile, unseen, folding } = this;
    const alone: Profile = { ...this.today, facts: new Map() };
    recordEvent(event, alone, folding);
    combineAll(profile.facts, alone.facts, folding.valuesMax);
    if (unseen.size === 0 || !isEvent(event, 'ActivityRecorded')) return;

    for (const { key } of identifiersOf(event.data, this.keyOf, activityKey(event.stream))) {
      const held = unseen.get(key);
      // The consent kept with an address is today's. The facts hold it as it was.
      if (held && unseen.delete(key)) profile.identifiers.push({ ...held, consent: undefined });
    }
  }
}
