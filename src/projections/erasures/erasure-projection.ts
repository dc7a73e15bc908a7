import type { Instant } from '../../domain/common/time.ts';
import { keysTouchedBy } from '../../domain/identity/erasure.ts';
import type { SharedStream } from '../../domain/identity/shared-stream.ts';
import { isEvent } from '../../domain/log/events.ts';
import type { Position, StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import { Listeners } from '../listeners.ts';
import type { ProfileProjection } from '../profiles/profile-projection.ts';
import type { Projection } from '../projection.ts';
import { Table } from '../table.ts';
import { streamsErasedBy } from './erased-events.ts';
import { Leftovers } from './leftovers.ts';

export interface ErasureState {
  readonly id: string;
  readonly requestedAt: Instant;
  readonly requestedBy: string;
  readonly completedAt: Instant | null;
  /** The events of `streams` before this position are to be deleted. */
  readonly position: Position;
  readonly streams: readonly string[];
  /** So are those in the gaps of these. */
  readonly shared?: readonly SharedStream[];
}

export class ErasureProjection implements Projection {
  /** Tells of each new erasure, on every node. */
  readonly requests = new Listeners<void>();
  count: number;
  readonly leftovers: Leftovers;
  private readonly erasures: Table<string, ErasureState>;
  /** The ids, in the order in which they were asked for. */
  private readonly sequence: Table<number, string>;
  private readonly unfinished: Set<string>;

  constructor(database: ReadDatabase, profiles: Pick<ProfileProjection, 'leftovers'>) {
    this.erasures = new Table(database, { name: 'erasures', keyType: 'TEXT' });
    this.sequence = new Table(database, { name: 'erasure_sequence', keyType: 'INTEGER' });
    this.count = database.load('erasureCount') ?? 0;
    database.beforeCommit(() => database.save('erasureCount', this.count));
    this.leftovers = new Leftovers(database);
    profiles.leftovers.add((event) => this.leftovers.add(event));
    this.unfinished = new Set(database.load('unfinishedErasures') ?? []);
    database.beforeCommit(() => database.save('unfinishedErasures', [...this.unfinished]));
  }

  get(id: string): ErasureState | undefined {
    return this.erasures.get(id);
  }

  /** The ids from one place in their order up to, but not at, another. */
  idsBetween(from: number, to: number): string[] {
    return this.sequence.range(from, to).map(([, id]) => id);
  }

  pending(): ErasureState[] {
    return [...this.unfinished].flatMap((id) => this.erasures.get(id) ?? []);
  }

  apply(event: StoredEvent): void {
    const { subject: id, at, actor } = event.metadata;

    if (isEvent(event, 'ProfileErased')) {
      this.unfinished.add(id);
      // An earlier release logged one with no keys for facts that raced an erasure.
      if (keysTouchedBy(event.data).length > 0) this.sequence.set(this.count++, id);
      this.erasures.set(id, {
        id,
        requestedAt: at,
        requestedBy: actor,
        completedAt: null,
        position: event.position,
        streams: streamsErasedBy(event.data),
        shared: event.data.shared,
      });
      this.requests.emit();
    } else if (isEvent(event, 'ErasureCompleted')) {
      const erasure = this.erasures.get(id);
      if (erasure) this.erasures.set(id, { ...erasure, completedAt: erasure.completedAt ?? at });
      this.unfinished.delete(id);
    }
  }
}
