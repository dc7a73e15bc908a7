// A model that sees the fields which define its seed learns the definition, and finds nobody new.
import type { Catalog } from '../../catalog/catalog.ts';
import { ORDERS } from '../../profile/orders.ts';
import { columnsNeeded } from '../../rules/columns/select.ts';
import type { Place } from '../../rules/rule.ts';
import { audiencesIn } from '../../rules/walk.ts';
import { gapOf, type Trait } from '../traits.ts';

type InputsOf = (field: string) => readonly string[];

/** Fields that tell the same story from other cells. An event's name stands for its two entries. */
const RELATIVES: readonly (readonly string[])[] = [
  [ORDERS, 'event purchase', 'event refund', 'transaction'],
  ['cartSteps', 'event cart-add', 'event cart-remove', 'event checkout', 'cart'],
  ['pageviewCount', 'event view'],
  ['lastSeen', 'activeDays', 'lastEvent'],
  ['interest', 'categories', '=item.category'],
  ['channels', '=channel'],
  ['eventsByDevice', '=site.device'],
  ['paths', 'domains', '=site.url'],
];

/** What a place's value comes from. */
function originsOf({ field, key }: Place, inputsOf: InputsOf): string[] {
  if (key !== undefined && (field === 'events' || field === 'lastEvent')) return [`event ${key}`];
  // Affinities only age with `lastSeen`, and say nothing of it.
  return field === 'affinities' ? ['interest'] : [...inputsOf(field)];
}

function placesDefining(catalog: Catalog, seedId: string): Place[] {
  const ids = new Set([seedId]);
  const places: Place[] = [];

  for (const id of ids) {
    const rule = catalog.audiences.get(id)?.rule;
    if (!rule) continue;
    for (const nested of audiencesIn(rule)) ids.add(nested);
    places.push(...columnsNeeded(rule));
  }
  return places;
}

/** It parts the samples without a miss, as `eventCount` does where every event is a purchase. */
export function restatesSeed(trait: Trait): boolean {
  return gapOf(trait) === 1;
}

/** Whether a place is one that the seed's rules read, or comes from the same facts as one. */
export function leakTest(
  catalog: Catalog,
  seedId: string,
  inputsOf: InputsOf,
): (place: Place) => boolean {
  const read = new Set(placesDefining(catalog, seedId).flatMap((at) => originsOf(at, inputsOf)));
  const related = RELATIVES.filter((family) => family.some((origin) => read.has(origin)));
  const leaks = new Set([...read, ...related.flat()]);

  return (place) => {
    const [group = ''] = place.field.split('.');
    return [group, ...originsOf(place, inputsOf)].some((origin) => leaks.has(origin));
  };
}
