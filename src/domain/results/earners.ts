// What each campaign, journey and broadcast earned, by the rules of its own results.
import { broadcastOf } from '../broadcast/variants.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { type Entity, isLive } from '../catalog/entity.ts';
import type { DecisionRecord } from '../decision/record.ts';
import { journeyOf } from '../journey/ownership.ts';
import { fromUnits } from '../profile/money.ts';
import { Sums } from '../profile/sums.ts';
import { earningsOf, type RevenueSource } from './revenue.ts';
import type { Place } from './totals.ts';

export type OwnerKind = 'CAMPAIGN' | 'JOURNEY' | 'BROADCAST' | 'EXPERIENCE';

export interface Owner {
  readonly kind: OwnerKind;
  readonly entity: Entity;
}

export interface Earner extends Pick<Entity, 'id' | 'name'> {
  readonly kind: OwnerKind;
  readonly isDeleted: boolean;
  readonly orders: number;
  readonly revenue: number;
  /** The rows of those whose orders or conversions it earned. */
  readonly buyers: ReadonlySet<number>;
}

/** Whose results a delivery counts in. An experience that is part of nothing stands for itself. */
export function ownerOf(
  catalog: Catalog,
  { experienceId, campaignId }: Omit<Place, 'stageId'>,
): Owner | undefined {
  const owner = (kind: OwnerKind, entity: Entity | undefined) => entity && { kind, entity };
  return (
    owner('CAMPAIGN', catalog.campaigns.get(campaignId ?? '')) ??
    owner('JOURNEY', journeyOf(catalog, experienceId)) ??
    owner('BROADCAST', broadcastOf(catalog, experienceId)) ??
    owner('EXPERIENCE', catalog.experiences.get(experienceId))
  );
}

interface Tally extends Owner {
  orders: number;
  readonly revenue: Sums;
  readonly buyers: Set<number>;
}

export class Earners {
  private readonly tallies = new Map<string, Tally>();

  constructor(
    private readonly catalog: Catalog,
    private readonly source: RevenueSource,
  ) {}

  add(record: DecisionRecord): void {
    const { orders, revenue } = earningsOf(record, this.source);
    const hasEarned = orders > 0 || revenue.size > 0;
    const owner = hasEarned && ownerOf(this.catalog, record);
    if (!owner) return;

    const tally = this.tallyOf(owner);
    tally.orders += orders;
    tally.revenue.addAll(revenue);
    tally.buyers.add(record.person);
  }

  /** The highest revenue first. */
  get ranked(): Earner[] {
    return [...this.tallies.values()]
      .map(({ kind, entity, orders, revenue, buyers }) => ({
        kind,
        id: entity.id,
        name: entity.name,
        isDeleted: !isLive(entity),
        orders,
        revenue: fromUnits(revenue.total(this.source.settings)),
        buyers,
      }))
      .sort((a, b) => b.revenue - a.revenue || a.name.localeCompare(b.name));
  }

  private tallyOf(owner: Owner): Tally {
    const { id } = owner.entity;
    const held = this.tallies.get(id);
    if (held) return held;

    const tally = { ...owner, orders: 0, revenue: new Sums(), buyers: new Set<number>() };
    this.tallies.set(id, tally);
    return tally;
  }
}
