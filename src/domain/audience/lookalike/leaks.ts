// A model that sees the fields which define its seed learns the definition, and finds nobody new.

import type { Catalog } from '../../catalog/catalog.ts';
import { Calculation } from '../../profile/computed/calculation.ts';
import { type Computation, computationsIn } from '../../profile/computed/computation.ts';
import { DELIVERED } from '../../profile/deliveries.ts';
import { Tally } from '../../profile/did/tally.ts';
import { inputsOf } from '../../profile/fields.ts';
import { ORDERS } from '../../profile/orders.ts';
import { columnsNeeded } from '../../rules/columns/select.ts';
import { literalsOf } from '../../rules/condition.ts';
import { picksOf } from '../../rules/did/senders.ts';
import type { EventPick, Place } from '../../rules/rule.ts';
import { audiencesIn, fieldRulesIn } from '../../rules/walk.ts';
import { gapOf, type Sampled, type Trait } from '../traits.ts';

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

const EVENT = 'event ';
/** Events of every kind add to these, so they also count the events that define a seed. */
const TOTALS = ['eventCount', 'activeDays', 'eventsByHour', 'lastSeen', 'lastEvent'];
/** What events bring along. It restates a seed whose members have done little else. */
const TRACES = [
  ...['interest', 'categories', 'item', 'channels', '=channel', 'paths', 'domains', 'site'],
  ...['sessions', '=sessionId', 'eventsByDevice'],
];
const DEFINING_SHARE_MAX = 0.5;

/** What a place's value comes from. */
function originsOf({ field, key }: Place, catalog: Catalog): string[] {
  if (key !== undefined && (field === 'events' || field === 'lastEvent')) return [EVENT + key];
  // Affinities only age with `lastSeen`, and say nothing of it.
  if (field === 'affinities') return ['interest'];

  const computation = computationsIn(catalog).get(field);
  if (computation instanceof Calculation) {
    return computation.operands.flatMap((operand) => originsOf({ field: operand }, catalog));
  }
  if (computation instanceof Tally) return picksOf(computation.did).flatMap(originsOfPick);
  return [...inputsOf(field), ...(computation ? originsOfFormula(computation) : [])];
}

function originsOfPick({ event, of }: EventPick): string[] {
  return of ? [EVENT + event, DELIVERED] : [EVENT + event];
}

/** The events that it picks by type or name, and the orders or carts that it reads. */
function originsOfFormula({ formula, paths }: Computation): string[] {
  const events = fieldRulesIn(formula.rule).flatMap((node) =>
    node.type === 'condition' && ['event', 'name'].includes(node.field) ? literalsOf(node) : [],
  );
  const groups = ['transaction', 'cart'].filter((group) =>
    paths.some((path) => path.startsWith(`${group}.`)),
  );
  const origins = [...events.map((name) => EVENT + name), ...groups];
  if (origins.length > 0) return origins;
  return paths.some((path) => path.startsWith('item.')) ? ['categories'] : ['eventCount'];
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

/** The part of these people's events that have one of the names. */
function shareOfEvents(people: readonly Sampled[], names: readonly string[]): number {
  const total = (field: string, key?: string) =>
    people.reduce((sum, person) => sum + Number(person.field(field, key) ?? 0), 0);
  return names.reduce((sum, name) => sum + total('events', name), 0) / total('eventCount');
}

/** Whether a place is one that the seed's rules read, or comes from the same facts as one. */
export function leakTest(
  catalog: Catalog,
  seedId: string,
  members: readonly Sampled[],
): (place: Place) => boolean {
  const read = new Set(placesDefining(catalog, seedId).flatMap((at) => originsOf(at, catalog)));
  const related = RELATIVES.filter((family) => family.some((origin) => read.has(origin)));
  const defining = [...new Set([...read, ...related.flat()])];

  const events = defining.flatMap((origin) =>
    origin.startsWith(EVENT) ? origin.slice(EVENT.length) : [],
  );
  const countsEvents = events.length > 0 || TOTALS.some((origin) => read.has(origin));
  const leaks = new Set([
    ...defining,
    ...(countsEvents ? TOTALS : []),
    ...(shareOfEvents(members, events) > DEFINING_SHARE_MAX ? TRACES : []),
  ]);

  return (place) => {
    const [group = ''] = place.field.split('.');
    return [group, ...originsOf(place, catalog)].some((origin) => leaks.has(origin));
  };
}
