import { identifiersOf, type KeyOf } from '../activity/identifiers.ts';
import { amended } from '../common/amended.ts';
import { isEvent } from '../log/events.ts';
import { activityKey } from '../log/streams.ts';
import { FactsWithLazyHabits } from './habits.ts';
import type { HeldIdentifier, Profile } from './profile.ts';
import { type Folding, type PersonEvent, recordEvent } from './record-event.ts';

/** A person as they are merged today, who takes their events in the order in which they happened. */
export class PastProfile {
  readonly profile: Profile;
  private readonly facts: FactsWithLazyHabits;
  /** Each event is judged against no facts, since they come in another order than the log's. */
  private readonly blank: Profile;
  private readonly unseen: Map<string, HeldIdentifier>;
  private readonly keyOf: KeyOf;

  constructor(
    today: Profile,
    private readonly folding: Folding,
    keyOf: KeyOf,
  ) {
    const { identifiers } = today;
    this.facts = new FactsWithLazyHabits(folding.valuesMax);
    this.profile = { ...today, identifiers: [], facts: this.facts };
    this.blank = { ...today, facts: new Map() };
    this.unseen = new Map(identifiers.map((held) => [held.key, held]));
    this.keyOf = (kind, value) =>
      identifiers.find((held) => held.kind === kind && held.value === value)?.key ??
      keyOf(kind, value);
  }

  take(event: PersonEvent): void {
    const { profile, facts, unseen } = this;
    recordEvent(event, this.blank, this.folding, facts.record, facts.putOff);
    if (unseen.size === 0 || !isEvent(event, 'ActivityRecorded')) return;

    for (const { key } of identifiersOf(event.data, this.keyOf, activityKey(event.stream))) {
      const held = unseen.get(key);
      // The consent kept with an address is today's. The facts hold it as it was.
      if (held && unseen.delete(key))
        profile.identifiers.push(amended(held, { consent: undefined }));
    }
  }
}
