import type { Catalog } from '../../domain/catalog/catalog.ts';
import { INITIAL_CATALOG } from '../../domain/catalog/initial.ts';
import { sameJson } from '../../domain/common/json.ts';
import type { LogPoint } from '../../domain/log/point.ts';
import { isPending, type Opening, openingAfter } from '../../domain/trigger/opening.ts';
import type { FormerQuota } from '../../domain/trigger/review.ts';
import {
  isSameDefinition,
  type TargetDefinition,
  targetDefinition,
} from '../../domain/trigger/target.ts';
import { quotaOf } from '../../domain/trigger/variants.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import { evolve } from '../catalog/catalog-projection.ts';

/** A target as it was defined from one change of the configuration on. */
export interface TargetVersion extends LogPoint, TargetDefinition {
  readonly catalog: Catalog;
}

/** When each experience that sends opened, and how its target has been defined since it first did. */
export class TargetHistory {
  readonly openings = new Map<string, Opening>();
  readonly versions = new Map<string, TargetVersion[]>();
  readonly formerQuotas = new Map<string, readonly FormerQuota[]>();
  private catalog = INITIAL_CATALOG;
  /** The catalog after the last whole change. */
  private settled = INITIAL_CATALOG;

  /** Takes each event of the `config` stream. */
  apply(event: StoredEvent): void {
    this.catalog = evolve(this.catalog, event);
    if (event.metadata.continues) return;

    const point = { position: event.position, at: event.metadata.at };
    if (this.catalog.experiences !== this.settled.experiences) this.noteOpenings(point);
    this.noteVersions(point);
    this.noteQuotas(point);
    this.settled = this.catalog;
  }

  private noteOpenings(point: LogPoint): void {
    for (const [id, experience] of this.catalog.experiences) {
      const before = {
        experience: this.settled.experiences.get(id),
        opening: this.openings.get(id),
      };
      const opening = openingAfter(before, experience, point);
      if (opening) this.openings.set(id, opening);
      else this.openings.delete(id);
      if (opening && !this.versions.has(id)) this.versions.set(id, []);
    }
  }

  /** A new opening, or a new `after`, is for everyone again, and so starts with none. */
  private noteQuotas(until: LogPoint): void {
    for (const [id, opening] of this.openings) {
      const [before, after] = [this.settled.experiences.get(id), this.catalog.experiences.get(id)];
      const isFresh = opening.position === until.position || isPending(opening, until.at);
      if (!before || !after || isFresh || before.afterId !== after.afterId) {
        this.formerQuotas.delete(id);
        continue;
      }

      const quota = quotaOf(this.settled, before);
      if (sameJson(quota, quotaOf(this.catalog, after))) continue;
      this.formerQuotas.set(id, [...(this.formerQuotas.get(id) ?? []), { ...quota, until }]);
    }
  }

  private noteVersions(point: LogPoint): void {
    const { catalog } = this;
    for (const [id, versions] of this.versions) {
      const definition = targetDefinition(catalog, id);
      const last = versions.at(-1);
      if (last && isSameDefinition(last, definition)) continue;
      versions.push({ ...point, ...definition, catalog });
    }
  }
}
