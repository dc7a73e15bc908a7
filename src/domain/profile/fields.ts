import { hashEmail } from '../activity/identifiers.ts';
import {
  ATTRIBUTES,
  CONSENT_CHANNELS,
  IDENTIFIER_KINDS,
  PAUSED_UNTIL,
} from '../activity/schema.ts';
import { LISTS } from '../audience/fixed-list.ts';
import { NUMBER_CELLS } from '../channel/sms/numbers.ts';
import type { FieldDefinition, FieldValue, Scalar } from '../common/field.ts';
import type { Instant } from '../common/time.ts';
import { SEGMENT_FIELDS } from '../segments/ids.ts';
import type { Account } from '../settings/settings.ts';
import type { Cart } from './cart.ts';
import { CART_CELLS } from './cart-steps.ts';
import { type Cell, type Cells, entriesIn, latestIn, numberIn, RECENT_MAX } from './cells.ts';
import { CONSENT, isAllowed, pauseEndIn } from './consent.ts';
import { CONVERTED, DELIVERED } from './deliveries.ts';
import { FIRST_DRAWS, holdoutPoint } from './holdout.ts';
import { ORDER_TRAITS, ofLatestOrder } from './order-traits.ts';
import { ORDERS } from './orders.ts';
import { consentInForce, consentOf, currentIdentifier, type Profile } from './profile.ts';
import { affinitiesOf, INTEREST, type Scores } from './scores.ts';
import { purchasedSkusOf, type Spending } from './spending.ts';
import { INFERRED, type Trait, traitCell, valueOfTrait } from './traits.ts';

/** What a field is read from. Summaries that serve several fields are worked out once. */
export interface Reading {
  readonly profile: Profile;
  readonly facts: Cells;
  readonly now: Instant;
  readonly valuesMax: number;
  readonly account: Account;
  readonly spending: Spending;
  readonly cart: Cart;
  readonly scores: Scores | undefined;
  experienceSlug(id: string): string | undefined;
  field(name: string, key?: string): FieldValue | undefined;
}

export interface BuiltInField extends FieldDefinition {
  /** The cells whose change can change it. */
  readonly inputs: readonly string[];
  read(reading: Reading): FieldValue | undefined;
  /** One entry of a map, where that is cheaper than reading the whole. */
  entry?(reading: Reading, key: string): Scalar | undefined;
}

/** Stands in `inputs` for the profile's identifiers, which are not cells. */
export const IDENTITY = 'identity';

const ORDER_TRAIT_CELLS = ORDER_TRAITS.map(traitCell);

export function readTrait(
  { facts, valuesMax, account }: Reading,
  name: string,
): FieldValue | undefined {
  const cell = facts.get(traitCell(name));
  const trait = ORDER_TRAITS.includes(name)
    ? ofLatestOrder(
        cell,
        ORDER_TRAIT_CELLS.map((each) => facts.get(each)),
      )
    : (latestIn(cell) as Trait | undefined);
  return valueOfTrait(trait, valuesMax, account.timeZone);
}

const toDate = (at: Instant | undefined) => (at === undefined ? undefined : new Date(at));

function setOf(items: Iterable<string>): ReadonlySet<string> | undefined {
  const set = new Set(items);
  return set.size > 0 ? set : undefined;
}

type Spec = Omit<BuiltInField, 'name' | 'description'>;

function number(inputs: string[], read: (reading: Reading) => number | undefined): Spec {
  return { type: 'number', zeroWhenAbsent: true, inputs, read };
}

function date(inputs: string[], read: (reading: Reading) => Instant | undefined): Spec {
  return { type: 'date', inputs, read: (reading) => toDate(read(reading)) };
}

function money(inputs: string[], read: (reading: Reading) => number | undefined): Spec {
  return { ...number(inputs, read), isMoney: true };
}

const counter = (cell: string) => number([cell], ({ facts }) => numberIn(facts.get(cell)));
const moment = (cell: string) => date([cell], ({ facts }) => numberIn(facts.get(cell)));

function set(cell: string): Spec {
  return {
    type: 'set',
    inputs: [cell],
    read: ({ facts, valuesMax }) => setOf(entriesIn(facts.get(cell), valuesMax).keys()),
  };
}

/** A table read as counts, or as the latest time under each key. */
function map(cell: string, valueType: 'number' | 'date', keys?: 'experienceSlugs'): Spec {
  const scalarOf = (entry: Cell) =>
    valueType === 'date' ? new Date(entry.at) : (numberIn(entry) ?? 0);

  const read = (reading: Reading) => {
    const values = new Map<string, Scalar>();
    for (const [key, entry] of entriesIn(reading.facts.get(cell), reading.valuesMax)) {
      const shown = keys ? reading.experienceSlug(key) : key;
      if (shown !== undefined) values.set(shown, scalarOf(entry));
    }
    return values.size > 0 ? values : undefined;
  };
  const entry = ({ facts, valuesMax }: Reading, key: string) => {
    const found = entriesIn(facts.get(cell), valuesMax).get(key);
    return found && scalarOf(found);
  };
  return { type: 'map', valueType, inputs: [cell], read, entry: keys ? undefined : entry };
}

const counts = (cell: string, keys?: 'experienceSlugs'): Spec => ({
  ...map(cell, 'number', keys),
  zeroWhenAbsent: true,
});

function score(name: keyof Scores): Spec {
  return {
    type: 'number',
    changesWithTime: true,
    inputs: ['activeDays'],
    read: ({ scores }) => scores?.[name],
  };
}

export const PLACE_FIELDS = ['country', 'region', 'city', 'location'];

/** An inferred place is used only whole, so that it never mixes with a stated one. */
function place(name: string): Spec {
  return {
    type: name === 'location' ? 'geo' : 'text',
    inputs: PLACE_FIELDS.flatMap((part) => [traitCell(part), traitCell(INFERRED + part)]),
    read: (reading) => {
      const isStated = PLACE_FIELDS.some((part) => readTrait(reading, part) !== undefined);
      return readTrait(reading, isStated ? name : INFERRED + name);
    },
  };
}

function visitCount({ facts }: Reading): number | undefined {
  const starts = numberIn(facts.get('sessionStarts')) ?? 0;
  return Math.min(entriesIn(facts.get('sessions')).size, RECENT_MAX) + starts || undefined;
}

export const SPENT_LEFT_OUT = 'spentLeftOut';

// biome-ignore format: one field a line reads as a table
const DERIVED: [name: string, description: string, spec: Spec][] = [
  ['eventCount', 'Events of any type', counter('eventCount')],
  ['pageviewCount', 'Page views', counter('pageviewCount')],
  ['visitCount', 'Distinct sessions', number(['sessions', 'sessionStarts'], visitCount)],
  ['firstSeen', 'The earliest event', moment('firstSeen')],
  ['lastSeen', 'The latest thing the person did', moment('lastSeen')],
  ['channels', 'Channels used', set('channels')],
  ['domains', 'Domains visited', set('domains')],
  ['paths', 'URL paths visited', set('paths')],
  ['categories', 'Item categories seen, with their ancestors', set('categories')],
  ['events', 'Events by type or custom name', counts('events')],
  ['lastEvent', 'The latest event of each type or custom name', map('lastEvent', 'date')],
  ['eventsByHour', 'Events by local hour, 0 to 23', counts('eventsByHour')],
  ['eventsByDevice', 'Events by device', counts('eventsByDevice')],

  ['purchaseCount', 'Orders', number([ORDERS], ({ spending }) => spending.count)],
  ['totalSpent', 'The sum of all orders, before refunds', money([ORDERS], ({ spending }) => spending.spent)],
  ['totalRefunded', 'The sum of refunds', money([ORDERS], ({ spending }) => spending.refunded)],
  ['netSpent', 'The sum of all orders, less refunds', money([ORDERS], ({ spending }) => spending.net)],
  ['averageOrder', 'Spent on an order on average, less refunds', {
    type: 'number',
    isMoney: true,
    inputs: [ORDERS],
    read: ({ spending }) => spending.average,
  }],
  [SPENT_LEFT_OUT, 'Spent in each currency that has no rate, and so is in no sum', {
    type: 'map',
    valueType: 'number',
    isMoney: true,
    inputs: [ORDERS],
    read: ({ spending }) => spending.leftOut,
  }],
  ['firstPurchase', 'The first order', date([ORDERS], ({ spending }) => spending.first)],
  ['lastPurchase', 'The latest order', date([ORDERS], ({ spending }) => spending.last)],
  ['daysBetweenOrders', 'Days from one order to the next, on average', {
    type: 'number',
    inputs: [ORDERS],
    read: ({ spending }) => spending.daysBetween,
  }],
  ['nextOrderDue', 'When the next order is due at that pace', date([ORDERS], ({ spending }) => spending.nextDue)],
  ['purchasedSkus', 'SKUs bought', {
    type: 'set',
    inputs: [ORDERS],
    read: ({ facts, valuesMax }) => setOf(purchasedSkusOf(facts, valuesMax)),
  }],

  ['cartValue', 'The value of the cart', money(CART_CELLS, ({ cart }) => cart.value)],
  ['cartUpdated', 'The latest change to the cart', date(CART_CELLS, ({ cart }) => cart.updated)],
  ['cartUrl', 'The link back to the cart', { type: 'text', inputs: CART_CELLS, read: ({ cart }) => cart.url }],
  ['cartItems', 'SKUs in the cart', {
    type: 'set',
    inputs: CART_CELLS,
    read: ({ cart }) => setOf(cart.lines.keys()),
  }],

  ['scoreQuantity', 'How much the person has done, 0 to 100', score('quantity')],
  ['scoreFrequency', 'How often they are active, 0 to 100', score('frequency')],
  ['scoreRecency', 'How lately they were active, 0 to 100', score('recency')],
  ['scoreIntensity', 'How much they do on an active day, 0 to 100', score('intensity')],
  ['scoreMomentum', 'How active they are at present, 0 to 100', score('momentum')],
  ['affinities', 'Interest by topic, 0 to 1', {
    type: 'map',
    valueType: 'number',
    changesWithTime: true,
    inputs: [INTEREST, 'lastSeen'],
    read: ({ facts, now, valuesMax }) => {
      const affinities = affinitiesOf(facts, now, valuesMax);
      return affinities.size > 0 ? affinities : undefined;
    },
  }],

  ['deliveries', 'Deliveries by experience slug', counts(DELIVERED, 'experienceSlugs')],
  ['lastDelivery', 'The latest delivery by experience slug', map(DELIVERED, 'date', 'experienceSlugs')],
  [LISTS, 'The fixed lists that they are on, by id', map(LISTS, 'number')],
  [SEGMENT_FIELDS.delivered, 'Deliveries by experience id', map(DELIVERED, 'number')],
  [SEGMENT_FIELDS.converted, 'Recorded conversions by stage id', map(CONVERTED, 'number')],
  [SEGMENT_FIELDS.holdout, 'The holdout point by campaign id, 0 to 100', {
    type: 'map',
    valueType: 'number',
    inputs: [FIRST_DRAWS],
    read: () => undefined,
    entry: ({ profile }, campaignId) => holdoutPoint(profile, campaignId),
  }],
];

const IDENTIFIER_FIELDS = IDENTIFIER_KINDS.map((kind): BuiltInField => {
  const read = ({ profile }: Reading) => {
    const email = kind === 'emailHash' ? currentIdentifier(profile, 'email') : undefined;
    return currentIdentifier(profile, kind)?.value ?? (email && hashEmail(email.value));
  };
  return { name: kind, description: 'An identifier', type: 'text', inputs: [IDENTITY], read };
});

const CONSENT_PREFIX = 'consent.';
const CONSENT_INPUTS = [CONSENT, IDENTITY];
export const PAUSE_FIELD = CONSENT_PREFIX + PAUSED_UNTIL;

/** The person's choice on a channel or a topic. */
export function consentField(key: string, description: string): BuiltInField {
  const read = ({ profile }: Reading) => isAllowed(consentInForce(profile), key);
  const inputs = key === 'sms' ? [...CONSENT_INPUTS, ...NUMBER_CELLS] : CONSENT_INPUTS;
  return { name: CONSENT_PREFIX + key, description, type: 'boolean', inputs, read };
}

const CONSENT_FIELDS: BuiltInField[] = [
  ...CONSENT_CHANNELS.map((channel) =>
    consentField(channel, `Whether the person allows the ${channel} channel`),
  ),
  {
    name: PAUSE_FIELD,
    description: 'The end of their pause of marketing mail',
    ...date(CONSENT_INPUTS, ({ profile }) => pauseEndIn(consentOf(profile))),
  },
];

/** The fields that Baton works out. Any other field is a trait: the latest value that was sent. */
export const BUILT_IN_FIELDS: ReadonlyMap<string, BuiltInField> = new Map(
  [
    ...IDENTIFIER_FIELDS,
    ...CONSENT_FIELDS,
    ...PLACE_FIELDS.map((name) => ({ name, description: 'Where the person is', ...place(name) })),
    ...DERIVED.map(([name, description, spec]) => ({ name, description, ...spec })),
  ].map((field) => [field.name, field]),
);

/** Fields that serve generated segments and fixed lists, and are not shown on a profile. */
export const SYSTEM_FIELDS: readonly string[] = [...Object.values(SEGMENT_FIELDS), LISTS];

export function isReservedName(name: string): boolean {
  return (BUILT_IN_FIELDS.has(name) && !PLACE_FIELDS.includes(name)) || name.startsWith(INFERRED);
}

export function inputsOf(field: string): readonly string[] {
  if (ORDER_TRAITS.includes(field)) return ORDER_TRAIT_CELLS;
  const ofTopic = field.startsWith(CONSENT_PREFIX) ? CONSENT_INPUTS : [];
  return BUILT_IN_FIELDS.get(field)?.inputs ?? [traitCell(field), ...ofTopic];
}

const NOT_TRAITS = /^profile\.(consent|location|address\.address)/;

/** The traits whose type the standard schema settles before any has been sent. */
export const STANDARD_TRAITS: ReadonlyMap<string, FieldDefinition> = new Map(
  [...ATTRIBUTES].flatMap(([path, type]) => {
    if (type === 'any' || NOT_TRAITS.test(path)) return [];
    const name = path.replace(/^profile\.(address\.(?=postalCode))?/, '');
    return [[name, { name, type }] as const];
  }),
);
