import { ThresholdLog } from '../../domain/audience/thresholds.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import type { ConfigEvent } from '../../domain/catalog/events.ts';
import { evolveCatalog } from '../../domain/catalog/evolve.ts';
import { INITIAL_CATALOG } from '../../domain/catalog/initial.ts';
import type { Instant } from '../../domain/common/time.ts';
import { type Transition, transitionOf } from '../../domain/history/transition.ts';
import { isEvent } from '../../domain/log/events.ts';
import { LEFT_OUT } from '../../domain/log/skip-events.ts';
import { CONFIG_STREAM, THRESHOLDS_STREAM } from '../../domain/log/streams.ts';
import type { Position, StoredEvent } from '../../store/event-store.ts';
import { Listeners } from '../listeners.ts';
import type { Projection } from '../projection.ts';

/** Bounds the events that are folded to read the past. */
const SNAPSHOT_EVERY = 128;

/** A configuration event, with its subject as it was before and after. */
export interface CatalogEvent extends StoredEvent, Transition {}

export function evolve(catalog: Catalog, { type, data, metadata }: StoredEvent): Catalog {
  if (type === LEFT_OUT) return catalog;
  const event = { type, subject: metadata.subject, data } as ConfigEvent;
  return evolveCatalog(catalog, event, metadata);
}

/** The `config` stream is small, so it is held in memory and folded again at each start. */
export class CatalogProjection implements Projection {
  current = INITIAL_CATALOG;
  /** Each event's index is its revision. */
  readonly events: CatalogEvent[] = [];
  /** Rules cannot be judged without them, so they are kept beside the catalog. They are no part of it. */
  readonly thresholds = new ThresholdLog();
  readonly changes = new Listeners<Catalog>();
  private readonly snapshots = [INITIAL_CATALOG];
  private readonly bySubject = new Map<string, CatalogEvent[]>();
  private readonly byIdempotencyKey = new Map<string, CatalogEvent>();
  private announced = this.current;
  private recalled = { revision: -1, catalog: INITIAL_CATALOG };

  constructor(events: readonly StoredEvent[] = []) {
    for (const event of events) this.apply(event);
  }

  get revision(): number {
    return this.events.length - 1;
  }

  apply(event: StoredEvent): void {
    if (isEvent(event, 'ThresholdsMeasured')) {
      this.thresholds.add(
        { at: event.metadata.at, position: event.position },
        event.data.thresholds,
      );
    }
    if (event.stream === THRESHOLDS_STREAM) this.thresholds.revision = event.revision;
    if (event.stream !== CONFIG_STREAM) return;

    const before = this.current;
    this.current = evolve(before, event);
    const { subject, idempotency } = event.metadata;
    const logged = { ...event, ...transitionOf(before, this.current, subject) };
    this.events.push(logged);
    if (!this.bySubject.get(subject)?.push(logged)) this.bySubject.set(subject, [logged]);
    if (idempotency && !this.byIdempotencyKey.has(idempotency.key)) {
      this.byIdempotencyKey.set(idempotency.key, logged);
    }
    if (this.events.length % SNAPSHOT_EVERY === 0) this.snapshots.push(this.current);
  }

  announce(): void {
    if (this.announced === this.current) return;
    this.announced = this.current;
    this.changes.emit(this.current);
  }

  /** Oldest first. */
  eventsOf(subject: string): readonly CatalogEvent[] {
    return this.bySubject.get(subject) ?? [];
  }

  /** The first event of the command that was logged under an idempotency key. */
  createdUnder(key: string): CatalogEvent | undefined {
    return this.byIdempotencyKey.get(key);
  }

  asOf(time: Instant): Catalog {
    const firstLater = this.events.findIndex(({ metadata }) => metadata.at > time);
    return firstLater === -1 ? this.current : this.before(firstLater);
  }

  /** That of the last configuration event up to a place in the log. */
  revisionAt(position: Position): number {
    return this.events.findLastIndex((event) => event.position <= position);
  }

  /** The catalog at a place in the log, for a read model that may be catching up. */
  at(position: Position): Catalog {
    const revision = this.revisionAt(position);
    if (revision === this.revision) return this.current;
    if (revision !== this.recalled.revision) {
      this.recalled = { revision, catalog: this.before(revision + 1) };
    }
    return this.recalled.catalog;
  }

  /** The catalog that the event at this revision met. */
  before(revision: number): Catalog {
    const index = Math.floor(revision / SNAPSHOT_EVERY);
    const since = this.events.slice(index * SNAPSHOT_EVERY, revision);
    return since.reduce(evolve, this.snapshots[index] ?? INITIAL_CATALOG);
  }
}
