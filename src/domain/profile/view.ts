import { memoized } from '../catalog/memo.ts';
import type { FieldValue } from '../common/field.ts';
import type { Json, JsonObject } from '../common/json.ts';
import type { Instant } from '../common/time.ts';
import { isCountField } from '../rules/did/count-field.ts';
import type { Account } from '../settings/settings.ts';
import type { TopicFields } from '../topic/fields.ts';
import { type Cart, cartOf } from './cart.ts';
import type { Cells } from './cells.ts';
import type { Computations } from './computed/computation.ts';
import { BUILT_IN_FIELDS, type Reading, readTrait, SYSTEM_FIELDS } from './fields.ts';
import type { Profile } from './profile.ts';
import { nextScoreStep, type Scores, scoresOf } from './scores.ts';
import { type Spending, spendingOf } from './spending.ts';
import { INFERRED, traitCell } from './traits.ts';

const TRAIT_PREFIX = traitCell('');
const INFERRED_PREFIX = traitCell(INFERRED);

type NameTest = (name: string) => boolean;

const ANY_NAME: NameTest = () => true;
const builtInNames = memoized((isWanted: NameTest) => [...BUILT_IN_FIELDS.keys()].filter(isWanted));

export interface ViewSettings {
  readonly valuesMax: number;
  readonly account: Account;
  readonly computed: Computations;
  readonly topics?: TopicFields;
  experienceSlug(id: string): string | undefined;
}

/** A profile's fields at one moment. It remembers what it has read, so make a new one each time. */
export class ProfileView implements Reading {
  readonly facts: Cells;
  readonly valuesMax: number;
  readonly account: Account;
  readonly experienceSlug: ViewSettings['experienceSlug'];
  private readonly computed: Computations;
  private readonly topics?: TopicFields;
  private readonly values = new Map<string, FieldValue | undefined>();
  private knownSpending?: Spending;
  private knownCart?: Cart;
  private knownScores?: Scores;
  private knownNames?: readonly string[];

  constructor(
    readonly profile: Profile,
    readonly now: Instant,
    settings: ViewSettings,
  ) {
    this.facts = profile.facts;
    this.valuesMax = settings.valuesMax;
    this.account = settings.account;
    this.experienceSlug = settings.experienceSlug;
    this.computed = settings.computed;
    this.topics = settings.topics;
  }

  get spending(): Spending {
    this.knownSpending ??= spendingOf(this.facts, this.account);
    return this.knownSpending;
  }

  get cart(): Cart {
    this.knownCart ??= cartOf(this.facts, this.valuesMax, this.account);
    return this.knownCart;
  }

  get scores(): Scores | undefined {
    this.knownScores ??= scoresOf(this.facts, this.now);
    return this.knownScores;
  }

  /** With `key`, that entry of a map field. */
  field(name: string, key?: string): FieldValue | undefined {
    if (key === undefined) return this.whole(name);

    const entry = BUILT_IN_FIELDS.get(name)?.entry;
    if (entry) return entry(this, key);
    const value = this.whole(name);
    return value instanceof Map ? value.get(key) : undefined;
  }

  /** When a field that `changesWithTime` may next change. */
  nextChange(): Instant | undefined {
    let next = nextScoreStep(this.facts, this.now) ?? Number.POSITIVE_INFINITY;
    for (const each of this.computed.values()) {
      next = Math.min(next, each.nextChange(this.facts, this.now));
    }
    return Number.isFinite(next) ? next : undefined;
  }

  /** Every field that has a value, by name, or those that pass a test whose answers never change. */
  fields(isWanted = ANY_NAME): Map<string, FieldValue> {
    this.knownNames ??= this.ownNames();
    const fields = new Map<string, FieldValue>();
    for (const name of [...builtInNames(isWanted), ...this.knownNames.filter(isWanted)].sort()) {
      const value = SYSTEM_FIELDS.includes(name) ? undefined : this.whole(name);
      if (value !== undefined) fields.set(name, value);
    }
    return fields;
  }

  private ownNames(): string[] {
    const computed = [...this.computed.keys()].filter((name) => !isCountField(name));
    const names = [...computed, ...(this.topics?.keys() ?? [])];
    for (const cell of this.facts.keys()) {
      const isStated = cell.startsWith(TRAIT_PREFIX) && !cell.startsWith(INFERRED_PREFIX);
      if (isStated) names.push(cell.slice(TRAIT_PREFIX.length));
    }
    return names;
  }

  private whole(name: string): FieldValue | undefined {
    const known = this.values.get(name);
    if (known !== undefined || this.values.has(name)) return known;

    const derived =
      BUILT_IN_FIELDS.get(name) ?? this.computed.get(name)?.field ?? this.topics?.get(name);
    const value = derived ? derived.read(this) : readTrait(this, name);
    this.values.set(name, value);
    return value;
  }
}

/** Dates in ISO form, and sets and maps sorted, so that equal fields give equal JSON. */
export function valueToJson(value: FieldValue): Json {
  if (typeof value !== 'object') return value;
  if (value instanceof Date) return value.toISOString();
  if ('lat' in value) return { lat: value.lat, lon: value.lon };
  return 'get' in value ? fieldsToJson(value) : [...value].sort();
}

export function fieldsToJson(fields: ReadonlyMap<string, FieldValue>): JsonObject {
  const sorted = [...fields].sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(sorted.map(([name, value]) => [name, valueToJson(value)]));
}
