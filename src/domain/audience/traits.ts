// What tells two samples of people apart, as conditions. Characteristics and lookalikes share it.
import { IDENTIFIER_KINDS } from '../activity/schema.ts';
import type { FieldValue } from '../common/field.ts';
import type { Json } from '../common/json.ts';
import type { Instant } from '../common/time.ts';
import { compileTruth } from '../rules/compile.ts';
import type { Condition, Operator, Place, RuleEnv, Subject } from '../rules/rule.ts';

/** These point at one person or one order, so only their presence says anything of a group. */
const PARTICULAR_FIELDS = new Set([
  ...IDENTIFIER_KINDS,
  ...['name', 'firstName', 'lastName', 'phone', 'cell', 'image', 'url', 'address.streetAddress'],
  ...['cartUrl', 'cart.cartId', 'cart.returnUrl', 'sessionId', 'transaction.orderId'],
]);
const WINDOWS = ['now+30d', 'now+0s', 'now-1d', 'now-7d', 'now-30d', 'now-90d', 'now-1y'];
const QUANTILES = [0.25, 0.5, 0.75, 0.9];
const CANDIDATES_MAX = 600;
const SHARE_MIN = 0.01;

export interface Sampled extends Subject {
  fields(): ReadonlyMap<string, FieldValue>;
}

export interface Samples {
  readonly inside: readonly Sampled[];
  readonly outside: readonly Sampled[];
}

export interface TraitSearch {
  readonly env: RuleEnv;
  readonly now: Instant;
  /** A value that fewer people share is not considered. */
  readonly peopleMin: number;
  isAllowed(place: Place): boolean;
}

export interface Trait {
  readonly condition: Condition;
  /** The part of each sample that it holds for, from 0 to 1. */
  readonly insideShare: number;
  readonly outsideShare: number;
}

interface Tally {
  readonly place: Place;
  people: number;
  dates: number;
  readonly numbers: number[];
  readonly equals: Map<string | boolean, number>;
  readonly items: Map<string, number>;
}

/**
 * The traits in which the samples differ, the widest gap first. Of several cuts of one number or
 * date it keeps `cutsMax`. It pauses often.
 */
export function* findTraits(
  samples: Samples,
  search: TraitSearch,
  cutsMax: number,
): Generator<void, Trait[]> {
  const { inside, outside } = samples;
  const peopleMin = Math.max(search.peopleMin, SHARE_MIN * Math.min(inside.length, outside.length));
  const tallies = yield* talliesOf([...inside, ...outside], search);
  const candidates = tallies
    .flatMap(candidatesFrom)
    .filter(({ people }) => people >= peopleMin)
    .sort((a, b) => b.people - a.people)
    .slice(0, CANDIDATES_MAX);

  const traits: Trait[] = [];
  for (const { condition } of candidates) {
    const holds = compileTruth(condition, search.env);
    const shareOf = (people: readonly Sampled[]) =>
      people.filter((person) => holds(person, search.now) === true).length / (people.length || 1);
    traits.push({ condition, insideShare: shareOf(inside), outsideShare: shareOf(outside) });
    yield;
  }

  const telling = traits.filter((trait) => gapOf(trait) > 0).sort((a, b) => gapOf(b) - gapOf(a));
  return withoutRepeats(telling, cutsMax);
}

export function gapOf({ insideShare, outsideShare }: Trait): number {
  return Math.abs(insideShare - outsideShare);
}

function* talliesOf(people: readonly Sampled[], search: TraitSearch): Generator<void, Tally[]> {
  const tallies = new Map<string, Tally>();

  const note = (place: Place, value: FieldValue) => {
    const name = `${place.field}\n${place.key ?? ''}`;
    const tally = tallies.get(name) ?? emptyTally(place);
    tallies.set(name, tally);
    tally.people += 1;
    if (!PARTICULAR_FIELDS.has(place.field)) addValue(tally, value);
  };

  for (const person of people) {
    for (const [field, value] of person.fields()) {
      if (value instanceof Map) for (const [key, entry] of value) note({ field, key }, entry);
      else note({ field }, value);
    }
    yield;
  }
  return [...tallies.values()].filter(({ place }) => search.isAllowed(place));
}

function emptyTally(place: Place): Tally {
  return { place, people: 0, dates: 0, numbers: [], equals: new Map(), items: new Map() };
}

function addValue(tally: Tally, value: FieldValue): void {
  const count = <Key>(counts: Map<Key, number>, key: Key) =>
    counts.set(key, (counts.get(key) ?? 0) + 1);

  if (typeof value === 'number') tally.numbers.push(value);
  else if (typeof value !== 'object') count(tally.equals, value);
  else if (value instanceof Date) tally.dates += 1;
  else if (value instanceof Set) for (const item of value) count(tally.items, item);
}

function candidatesFrom({ place, people, dates, numbers, equals, items }: Tally) {
  const candidate = (count: number, operator: Operator, value?: Json) => {
    const test = value === undefined ? { operator } : { operator, value };
    return { people: count, condition: { type: 'condition', ...place, ...test } as Condition };
  };

  const sorted = Float64Array.from(numbers).sort();
  const cuts = QUANTILES.flatMap((share) => {
    const cut = sorted[Math.floor(share * sorted.length)];
    return cut === undefined ? [] : Number(cut.toPrecision(3));
  });

  return [
    candidate(people, 'EXISTS'),
    ...[...new Set(cuts)].map((cut) => candidate(numbers.length, 'AT_LEAST', cut)),
    ...WINDOWS.map((start) => candidate(dates, 'AFTER', start)),
    ...[...equals].map(([value, count]) => candidate(count, 'EQUALS', value)),
    ...[...items].map(([item, count]) => candidate(count, 'CONTAINS', item)),
  ];
}

/** Each text and item is a trait of its own, while cuts, and true and false, repeat each other. */
function withoutRepeats(traits: readonly Trait[], cutsMax: number): Trait[] {
  const kept = new Map<string, Trait[]>();

  return traits.filter((trait) => {
    const { field, key, operator, value } = trait.condition;
    const isValue = typeof value === 'string' && operator !== 'AFTER';
    const name = JSON.stringify([field, key, isValue && value]);
    const siblings = kept.get(name) ?? [];
    if (siblings.length >= cutsMax || siblings.some((other) => gapOf(other) === gapOf(trait))) {
      return false;
    }
    kept.set(name, [...siblings, trait]);
    return true;
  });
}
