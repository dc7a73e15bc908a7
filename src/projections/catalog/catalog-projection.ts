import type { Catalog } from '../../domain/catalog/catalog.ts';
import type { ConfigEvent } from '../../domain/catalog/events.ts';
import { evolveCatalog } from '../../domain/catalog/evolve.ts';
import { INITIAL_CATALOG } from '../../domain/catalog/initial.ts';
import type { Instant } from '../../domain/common/time.ts';
import { CONFIG_STREAM } from '../../domain/log/streams.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import { Listeners } from '../listeners.ts';
import type { Projection } from '../projection.ts';

function evolve(catalog: Catalog, { type, data, metadata }: StoredEvent): Catalog {
  const event = { type, subject: metadata.subject, data } as ConfigEvent;
  return evolveCatalog(catalog, event, metadata);
}

/** The `config` stream is small, so it is held in memory and folded again at each start. */
export class CatalogProjection implements Projection {
  current = INITIAL_CATALOG;
  /** Each event's index is its revision. */
  readonly events: StoredEvent[] = [];
  readonly changes = new Listeners<Catalog>();
  private announced = this.current;

  get revision(): number {
    return this.events.length - 1;
  }

  apply(event: StoredEvent): void {
    if (event.stream !== CONFIG_STREAM) return;
    this.current = evolve(this.current, event);
    this.events.push(event);
  }

  settle(): void {
    if (this.announced === this.current) return;
    this.announced = this.current;
    this.changes.emit(this.current);
  }

  asOf(time: Instant): Catalog {
    const firstLater = this.events.findIndex(({ metadata }) => metadata.at > time);
    if (firstLater === -1) return this.current;
    return this.events.slice(0, firstLater).reduce(evolve, INITIAL_CATALOG);
  }
}
