import type { Catalog } from '../../domain/catalog/catalog.ts';
import {
  isRunning,
  type Journey,
  opensAfresh,
  type Version,
} from '../../domain/journey/journey.ts';
import { Watches } from '../../domain/journey/run/signal.ts';
import type { Opening } from '../../domain/journey/run/situation.ts';
import type { LogPoint } from '../../domain/log/point.ts';
import { audienceDefinition, isSameDefinition } from '../../domain/trigger/target.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import { type CatalogProjection, evolve } from '../catalog/catalog-projection.ts';
import type { TargetVersion } from '../triggers/target-history.ts';

/** A running journey's trigger, since it was last changed. */
interface WatchedOpening extends Opening {
  /** How a trigger audience has been defined since. */
  readonly audienceVersions: TargetVersion[];
}

/** Each journey's published versions, and where in the log its trigger began to count. */
export class JourneyHistory {
  readonly openings = new Map<string, WatchedOpening>();
  watches = new Watches([]);
  private readonly versions = new Map<string, Version[]>();
  /** Followed only from the first publish, since most of the configuration is older. */
  private catalog: Catalog | undefined;
  private journeys: Catalog['journeys'] | undefined;

  constructor(private readonly catalogs: Pick<CatalogProjection, 'before'>) {}

  /** Whether any journey was ever published. */
  get hasVersions(): boolean {
    return this.versions.size > 0;
  }

  /** Oldest first. */
  versionsOf(journeyId: string): readonly Version[] {
    return this.versions.get(journeyId) ?? [];
  }

  versionOf(journeyId: string, number: number): Version {
    const version = this.versionsOf(journeyId)[number - 1];
    if (!version) throw new Error(`The journey ${journeyId} has no version ${number}.`);
    return version;
  }

  /** Takes each event of the `config` stream. */
  apply(event: StoredEvent): void {
    if (event.type === 'JourneyPublished') this.catalog ??= this.catalogs.before(event.revision);
    if (!this.catalog) return;
    const catalog = evolve(this.catalog, event);
    this.catalog = catalog;
    if (event.metadata.continues) return;

    const point = { position: event.position, at: event.metadata.at };
    if (catalog.journeys !== this.journeys) {
      for (const journey of catalog.journeys.values()) this.noteJourney(journey, point);
      this.journeys = catalog.journeys;
      this.watches = this.watchesIn(catalog);
    }
    this.noteAudiences(catalog, point);
  }

  private noteJourney(journey: Journey, point: LogPoint): void {
    const { id, published } = journey;
    const versions = this.versionsOf(id);
    if (published && published.number > versions.length) {
      this.versions.set(id, [...versions, published]);
    }
    if (!isRunning(journey)) this.openings.delete(id);
    if (!opensAfresh(this.journeys?.get(id), journey)) return;

    const running = this.openings.get(id)?.running ?? point;
    this.openings.set(id, { ...point, running, audienceVersions: [] });
  }

  private noteAudiences(catalog: Catalog, point: LogPoint): void {
    for (const [id, { audienceVersions }] of this.openings) {
      const trigger = catalog.journeys.get(id)?.published?.trigger;
      if (trigger?.kind !== 'audience') continue;

      const definition = audienceDefinition(catalog, trigger.audienceId);
      const last = audienceVersions.at(-1);
      if (last && isSameDefinition(last, definition)) continue;
      audienceVersions.push({ ...point, ...definition, catalog });
    }
  }

  private watchesIn({ journeys }: Catalog): Watches {
    const watched = [...this.openings].flatMap(([journeyId, { at, running }]) => {
      const versions = this.versionsOf(journeyId).slice(journeys.get(journeyId)?.stoppedVersion);
      const latest = versions.at(-1);
      if (!latest) return [];
      return { journeyId, latest, openedAt: at, versions, since: running.at };
    });
    return new Watches(watched);
  }
}
