// Which number a person's texts go to, and whether their yes was given for that number. A number
// is a trait, and never an identifier: families share them, and carriers hand them on.
import { type Activity, textAt } from '../../activity/activity.ts';
import { isJsonObject, type JsonObject } from '../../common/json.ts';
import type { Instant } from '../../common/time.ts';
import {
  type Cells,
  entriesIn,
  latestIn,
  max,
  min,
  numberIn,
  type Recorder,
  setItem,
  table,
} from '../../profile/cells.ts';
import { type ConsentRecord, consentStatedIn } from '../../profile/consent.ts';
import { DESCRIBED, type Trait, traitCell } from '../../profile/traits.ts';
import { type Reading, readNumber } from './reading.ts';
import type { Stops } from './stops.ts';

/** The first that holds a number which takes texts is the one in use. */
const FIELDS = ['cell', 'phone'] as const;
type Field = (typeof FIELDS)[number];

/** Each number that a trusted source has given, with when it first and last did. */
const NUMBERS = 'phoneNumbers';
/** Each country that a trusted source has given. One from an IP address is none. */
const COUNTRIES = 'countries';
/** Each yes to texts, with the numbers that came with it. */
const YESES = 'smsYeses';

/** The STOP that stands for the number in use. No event of the person's sets it: see `markStop`. */
export const STOP = 'smsStop';

export const NUMBER_CELLS = [
  NUMBERS,
  COUNTRIES,
  YESES,
  STOP,
  ...[...FIELDS, 'country'].map(traitCell),
];

/** No real time is as early as this, and every `fillerRank` is. */
const FILLER_BELOW = -(2 ** 51);

const YES_KINDS = ['sms.granted', 'sms.offered'] as const;
type Yes = (typeof YES_KINDS)[number];

export type HeldNumber = Reading & {
  readonly field: Field;
  readonly typed: string;
  /** Only a browser with no proof gave it. */
  readonly isUntrusted: boolean;
  readonly countries: readonly string[];
};

const keyOf = (...parts: readonly string[]) => JSON.stringify(parts);

/** `traits` are those of the event that a trusted source or a token stands behind. */
export function recordNumbers(
  activity: Activity,
  traits: ReadonlyMap<string, Trait> | undefined,
  record: Recorder,
): void {
  const { time, attributes } = activity;
  if (!attributes.profile) return;

  for (const field of FIELDS) {
    const typed = traits?.get(field);
    if (typeof typed === 'string') record(NUMBERS, table(keyOf(field, typed), min(time, time)));
  }
  const country = traits?.get('country');
  if (typeof country === 'string') record(COUNTRIES, setItem(country, time));

  const stated = consentStatedIn(activity);
  const yes = YES_KINDS.find((kind) => stated?.[kind] !== undefined);
  if (!yes) return;
  const named = FIELDS.flatMap((field) => textAt(attributes, 'profile', field) ?? []);
  // Anyone can say yes for a number of their own. It must not attach to one that comes later.
  if (named.length === 0 && !traits) return;
  record(YESES, table(keyOf(yes, ...named), max(time, time)));
}

/** If neither field can be texted, it is the first that is filled, with its problem. */
export function numberOf(facts: Cells): HeldNumber | undefined {
  const held = FIELDS.flatMap((field) => heldIn(facts, field) ?? []);
  return held.find(({ number }) => number) ?? held[0];
}

function heldIn(facts: Cells, field: Field): HeldNumber | undefined {
  const cell = facts.get(traitCell(field));
  if (!cell || !('order' in cell) || typeof cell.value !== 'string') return undefined;
  // A public event that was logged without a mark of proof could fill anyone's empty field.
  if (cell.at < FILLER_BELOW) return undefined;

  const typed = cell.value;
  const isUntrusted = cell.order.endsWith(DESCRIBED);
  const stated = isUntrusted ? latestIn(facts.get(traitCell('country'))) : undefined;
  const countries =
    typeof stated === 'string' ? [stated] : [...entriesIn(facts.get(COUNTRIES)).keys()];
  return { ...readNumber(typed, countries), field, typed, isUntrusted, countries };
}

/** A no to texts is the person's. A yes counts only for the number that it was given for. */
export function forNumberInUse(record: ConsentRecord, facts: Cells): ConsentRecord {
  if (!YES_KINDS.some((kind) => kind in record)) return record;
  const { 'sms.granted': _granted, 'sms.offered': _offered, ...others } = record;
  return { ...others, ...yesesForNumber(facts) };
}

function yesesForNumber(facts: Cells): Partial<Record<Yes, Instant>> {
  const held = numberOf(facts);
  const yeses: Partial<Record<Yes, Instant>> = {};
  if (!held) return yeses;

  for (const [key, { at }] of entriesIn(facts.get(YESES))) {
    const [yes, ...named] = JSON.parse(key) as [Yes, ...string[]];
    const isFor = named.length > 0 ? isAmong(held, named) : wasInUseAt(held, facts, at);
    if (isFor) yeses[yes] = Math.max(at, yeses[yes] ?? at);
  }
  return yeses;
}

export function hasSaidYesToTexts(facts: Cells): boolean {
  return facts.has(YESES);
}

/** The number in use of someone who has ever said yes. Nobody else's consent turns on a STOP. */
export function agreedNumberOf(facts: Cells): string | undefined {
  return hasSaidYesToTexts(facts) ? numberOf(facts)?.number : undefined;
}

/** Brings the cell `STOP` up to date. Answers whether that changed it. */
export function markStop(facts: Cells, stops: Stops): boolean {
  const number = agreedNumberOf(facts);
  const at = number === undefined ? undefined : stops.stoppedAt(stops.keyOf(number));
  if (at === facts.get(STOP)?.at) return false;

  if (at === undefined) facts.delete(STOP);
  else facts.set(STOP, max(at, at));
  return true;
}

/** A form's answers, without those that decide where texts go: numbers, and the country to read one in. */
export function withoutNumbers(answers: JsonObject): JsonObject {
  const withheld = [...FIELDS, 'country', 'address.addressCountry'];
  const kept = (group: JsonObject, prefix: string): JsonObject =>
    Object.fromEntries(
      Object.entries(group)
        .filter(([key]) => !withheld.includes(prefix + key))
        .map(([key, value]) => [
          key,
          isJsonObject(value) ? kept(value, `${prefix}${key}.`) : value,
        ]),
    );
  return kept(answers, '');
}

function isAmong({ number, typed, countries }: HeldNumber, named: readonly string[]): boolean {
  if (!number) return named.includes(typed);
  return named.map((each) => readNumber(each, countries).number).find(Boolean) === number;
}

/** It says no where the first and last times of each number leave a doubt. */
function wasInUseAt(held: HeldNumber, facts: Cells, time: Instant): boolean {
  const given = [...entriesIn(facts.get(NUMBERS))].flatMap(([key, cell]) => {
    const [field, typed] = JSON.parse(key) as [Field, string];
    const { number } = readNumber(typed, held.countries);
    const isOwn = typed === held.typed || (number !== undefined && number === held.number);
    const first = numberIn(cell) ?? cell.at;
    return first <= time && (isOwn || number) ? { field, isOwn, first, last: cell.at } : [];
  });

  const own = given.filter(({ isOwn }) => isOwn);
  const rank = (field: Field) => FIELDS.indexOf(field);
  return own.some((mine) =>
    given.every(
      ({ isOwn, field, last }) =>
        isOwn || rank(field) > rank(mine.field) || (field === mine.field && last < mine.first),
    ),
  );
}
