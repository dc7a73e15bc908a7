import type { Computations } from '../../domain/profile/computed/computation.ts';
import type { Profile, Span } from '../../domain/profile/profile.ts';
import { replayFacts } from '../../domain/profile/replay.ts';
import type { LogReader, StoredEvent } from '../../store/event-store.ts';
import type { ErasedEvents } from '../erasures/erased-events.ts';
import { atOnce } from '../slices.ts';
import { readSpan, withoutUndone } from './person-events.ts';

interface RefolderDependencies {
  readonly store: LogReader;
  readonly deleted: ErasedEvents;
  readonly valuesMax: number;
  computations(): Computations;
  onRefold(profile: Profile): void;
}

/** Folds the parts of a profile afresh. Applying an event cannot wait, so their events are read first. */
export class Refolder {
  private fetched = new Map<Span['first'], StoredEvent[]>();

  constructor(private readonly dependencies: RefolderDependencies) {}

  async fetch(spans: readonly Span[], upTo: StoredEvent): Promise<void> {
    const { store, deleted } = this.dependencies;
    for (const span of spans) {
      const events = await readSpan(store, span);
      const earlier = events.filter(
        (event) => event.position < upTo.position && !deleted.covers(event),
      );
      this.fetched.set(span.first, earlier);
    }
  }

  eventsIn(span: Span): StoredEvent[] {
    return withoutUndone(span, this.fetched.get(span.first) ?? []);
  }

  readonly refold = (profile: Profile): void => {
    const { valuesMax, computations } = this.dependencies;
    const events = profile.spans.flatMap((span) => this.eventsIn(span));
    const folding = { valuesMax, computations: [...computations().values()] };
    profile.facts = atOnce(replayFacts(profile, events, folding));
    this.dependencies.onRefold(profile);
  };

  /** Refolds these, and lets go of the events. */
  fold(profiles: readonly Profile[]): void {
    for (const profile of profiles) this.refold(profile);
    this.release();
  }

  release(): void {
    if (this.fetched.size > 0) this.fetched = new Map();
  }
}
