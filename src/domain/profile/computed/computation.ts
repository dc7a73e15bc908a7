import { createHash } from 'node:crypto';
import { type Activity, currencyOf, hasKnownTime } from '../../activity/activity.ts';
import { AMOUNT_PATHS } from '../../activity/schema.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import { isLive } from '../../catalog/entity.ts';
import { memoized } from '../../catalog/memo.ts';
import { ratesFor, UNNAMED } from '../../common/currency.ts';
import type { FieldValue } from '../../common/field.ts';
import { canonicalJson } from '../../common/json.ts';
import { DAY_MS, type Instant } from '../../common/time.ts';
import { type CompiledRule, compileRule } from '../../rules/compile.ts';
import type { Rule, Subject } from '../../rules/rule.ts';
import { fieldsIn } from '../../rules/walk.ts';
import {
  type Cell,
  type Cells,
  combine,
  copyOf,
  earliest,
  latest,
  ledger,
  type Recorder,
  type Stamp,
  stampOf,
} from '../cells.ts';
import { talliesFor, talliesIn } from '../did/tallies.ts';
import type { Tally } from '../did/tally.ts';
import type { BuiltInField, Reading } from '../fields.ts';
import { fromUnits, toUnits } from '../money.ts';
import { isCancellation, orderIdOf } from '../orders.ts';
import { traitCell } from '../traits.ts';
import { AGGREGATORS, type Sample, valuesAs } from './aggregates.ts';
import { Calculation } from './calculation.ts';
import { type ComputedField, type Formula, isArithmetic } from './computed-field.ts';
import { eventFieldOf, occurrencesOf } from './occurrences.ts';
import { countedParts, LOOSE_AMOUNTS, type Part, partKeyOf, samplingsIn } from './parts.ts';
import { factorsOf, valuesIn } from './value.ts';

/** The cells of computed fields start with it. */
export const COMPUTED = '#';
/** Ends the name of a second cell, which holds the parts. */
const PARTS = '?';

const ORDER_ID = 'transaction.orderId';

/**
 * A computed field at work. Its cell is a running aggregate. Where a window, `oncePer` or a rate
 * can still change what counts, it is a ledger of samples, which are aggregated when it is read.
 */
export class Computation {
  /** Another formula has another cell, so that the two never mix. */
  readonly cell: string;
  readonly field: BuiltInField;
  readonly formula: Formula;
  /** Every path of an event that it reads. */
  readonly paths: readonly string[];
  private readonly filter: CompiledRule;
  private readonly isPerItem: boolean;
  /** Its value is the event's own, which each of the event's items would repeat. */
  private readonly isValueOfEvent: boolean;
  /** Its value is an order's own, which each of the order's events may state again. */
  private readonly isValueOfOrder: boolean;
  private readonly windowMs: number;
  private readonly keepsSamples: boolean;

  constructor({ id, slug, name, description }: ComputedField, formula: Formula) {
    const { rule, value, valueType, key, oncePer, windowDays, timeZone } = formula;
    const digest = createHash('sha256').update(id + canonicalJson(formula));
    const factors = factorsOf(value);
    const isOfItem = (path: string) => path.startsWith('item.');

    this.cell = COMPUTED + digest.digest('base64url').slice(0, 10);
    this.formula = formula;
    this.filter = compileRule(rule, { timeZone, fieldOf: eventFieldOf });
    this.paths = [...fieldsIn(rule), ...factors, key, oncePer].filter((path) => path !== null);
    this.isPerItem = this.paths.some(isOfItem);
    this.isValueOfEvent = value !== null && !factors.some(isOfItem);
    this.isValueOfOrder =
      this.isValueOfEvent &&
      valueType === 'number' &&
      factors.some((path) => path.startsWith('transaction.'));
    this.windowMs = (windowDays ?? Number.POSITIVE_INFINITY) * DAY_MS;
    this.keepsSamples = windowDays !== null || oncePer !== null;

    this.field = {
      name: slug,
      description: description ?? name,
      type: valueType,
      ...AGGREGATORS[formula.aggregate].shape,
      changesWithTime: windowDays !== null,
      isMoney: valueType === 'number' && factors.some((path) => AMOUNT_PATHS.includes(path)),
      inputs: [traitCell(slug)],
      read: (reading) => this.read(reading),
    };
  }

  record(activity: Activity, position: string, record: Recorder): void {
    if (!this.mayCount(activity)) return;

    const stamp = stampOf(activity, position);
    const currency = this.field.isMoney ? currencyOf(activity) : UNNAMED;
    const ofOrder = partKeyOf(activity);
    const part = ofOrder ?? (currency && !this.keepsSamples ? LOOSE_AMOUNTS : undefined);
    const isSampled =
      this.keepsSamples || (part !== undefined && (this.field.isMoney || this.isValueOfOrder));
    const { oncePer } = this.formula;
    const isRestatable =
      this.isValueOfOrder &&
      ofOrder !== undefined &&
      activity.type === 'purchase' &&
      (oncePer ?? ORDER_ID) === ORDER_ID;

    const add = (cell: Cell) =>
      part ? record(this.cell + PARTS, ledger(part, cell)) : record(this.cell, cell);

    for (const { index, key, values, shared } of this.findingsIn(activity)) {
      const samples = values.map(
        (value): Sample => (currency ? [value, key, currency] : [value, key]),
      );
      if (isRestatable) {
        const id = JSON.stringify([orderIdOf(activity), key]);
        add(ledger(id, latest(samples, { at: stamp.at, order: position })));
      } else if (isSampled) {
        const id =
          shared === undefined ? `${position}.${index} ${key}` : JSON.stringify([shared, key]);
        add(ledger(id, earliest(samples, stamp)));
      } else {
        for (const sample of samples) add(this.cellOf(sample, stamp));
      }
    }
  }

  /** Drops the samples that have left the window for good. They mostly arrive oldest first. */
  prune(facts: Cells): void {
    const held = facts.get(this.cell);
    // An old sample still tells that a later event with the same `oncePer` value is a repeat.
    if (held?.op !== 'ledger' || this.formula.oncePer !== null) return;

    for (const [id, { at }] of held.entries) {
      if (at + this.windowMs + DAY_MS > held.at) break;
      held.entries.delete(id);
    }
  }

  /** Its value may then change with an order that its filter does not match. */
  countsOrders(facts: Cells): boolean {
    return facts.has(this.cell + PARTS);
  }

  /** When the next sample leaves the window. */
  nextChange(facts: Cells, now: Instant): Instant {
    let next = Number.POSITIVE_INFINITY;
    if (this.formula.windowDays === null) return next;

    for (const { at } of samplingsIn(this.partsIn(facts))) {
      if (at + this.windowMs > now) next = Math.min(next, at + this.windowMs);
    }
    return next;
  }

  /** Only a formula that asks about cancellations sees them. */
  private mayCount(activity: Activity): boolean {
    if (this.formula.windowDays !== null && !hasKnownTime(activity)) return false;
    const cancels = activity.type === 'purchase' && isCancellation(activity);
    return !cancels || this.paths.includes('transaction.cancelled');
  }

  /** The values that the event gives under each key, with what it has at `oncePer`. */
  private *findingsIn(activity: Activity) {
    const { timeZone } = this.formula;
    const seen = new Set<string>();

    for (const [index, occurrence] of occurrencesOf(activity, this.isPerItem, timeZone).entries()) {
      if (!this.filter.matches(occurrence, activity.time)) continue;
      const found = valuesIn(occurrence, this.formula);
      if (found.length === 0) continue;

      const keys = this.formula.key === null ? [''] : textsAt(occurrence, this.formula.key);
      const [shared] = textsAt(occurrence, this.formula.oncePer);
      // Two lists in one event would multiply.
      const values = keys.length > 1 ? found.slice(0, 1) : found;
      for (const key of keys) {
        if (this.isValueOfEvent && seen.has(key)) continue;
        seen.add(key);
        yield { index, key, values, shared };
      }
    }
  }

  private cellOf(sample: Sample, stamp: Stamp): Cell {
    return AGGREGATORS[this.formula.aggregate].cellOf(sample, stamp);
  }

  private partsIn(facts: Cells): Part[] {
    const own = facts.get(this.cell);
    const parts = [...countedParts(facts.get(this.cell + PARTS), facts)];
    return own ? [{ cell: own, currency: UNNAMED }, ...parts] : parts;
  }

  private read(reading: Reading): FieldValue | undefined {
    const isRunning = !this.keepsSamples && !this.countsOrders(reading.facts);
    const cell = isRunning ? reading.facts.get(this.cell) : this.aggregate(reading);
    return cell && AGGREGATORS[this.formula.aggregate].read(cell, this.formula, reading);
  }

  private aggregate({ facts, now, valuesMax, account }: Reading): Cell | undefined {
    const result: Cells = new Map();
    const parts = this.partsIn(facts);
    const running = parts.filter(({ cell }) => cell.op !== 'ledger');
    for (const { cell } of running) combine(result, this.cell, copyOf(cell), valuesMax);

    const samplings = samplingsIn(parts).filter(({ at }) => at + this.windowMs > now);
    const currencies = [...running, ...samplings].map(({ currency }) => currency);
    const rateOf = this.field.isMoney ? ratesFor(account, currencies) : () => 1;

    for (const sampling of samplings) {
      const rate = rateOf(sampling.currency);
      if (rate === undefined) continue;
      for (const [value, key] of sampling.samples) {
        const converted = rate === 1 ? value : fromUnits(toUnits(Number(value) * rate));
        combine(result, this.cell, this.cellOf([converted, key], sampling), valuesMax);
      }
    }
    return result.get(this.cell);
  }
}

function textsAt(occurrence: Subject, path: string | null): string[] {
  return path === null ? [] : valuesAs('text', occurrence.field(path)).map(String);
}

/** A field that the account defines: a computed one, or the hidden count of a `did` rule. */
export type KeptField = Computation | Calculation | Tally;
export type Computations = ReadonlyMap<string, KeptField>;

/** The field itself, and for arithmetic those that it reads. */
export function withOperands(all: Computations, name: string): KeptField[] {
  const field = all.get(name);
  const names = field instanceof Calculation ? [name, ...field.operands] : [name];
  return names.flatMap((each) => all.get(each) ?? []);
}

const computationOf = memoized((field: ComputedField) =>
  isArithmetic(field.formula) ? undefined : new Computation(field, field.formula),
);

const computationsOf = memoized((fields: Catalog['computedFields']): Computations => {
  const live = [...fields.values()].filter(isLive);
  const kept = new Map<string, Computation>();
  for (const each of live) {
    const computation = computationOf(each);
    if (computation) kept.set(each.slug, computation);
  }

  const all = new Map<string, Computation | Calculation>(kept);
  for (const each of live) {
    if (isArithmetic(each.formula)) all.set(each.slug, new Calculation(each, each.formula, kept));
  }
  return all;
});

function withTallies(computations: Computations, tallies: readonly Tally[]): Computations {
  const added = tallies.filter(({ field }) => !computations.has(field.name));
  if (added.length === 0) return computations;
  return new Map([...computations, ...added.map((each) => [each.field.name, each] as const)]);
}

const latestWith = memoized((_computed: Computations) => ({
  cells: '',
  all: undefined as Computations | undefined,
}));

/** A catalog's kept fields, by name. It is the same object until one of them changes. */
export const computationsIn = memoized((catalog: Catalog): Computations => {
  const computed = computationsOf(catalog.computedFields);
  const tallies = talliesIn(catalog);
  if (tallies.length === 0) return computed;

  const [latest, cells] = [latestWith(computed), tallies.map(({ cell }) => cell).join()];
  const all = (latest.cells === cells && latest.all) || withTallies(computed, tallies);
  Object.assign(latest, { cells, all });
  return all;
});

/** Those, and what it takes to answer rules that the catalog does not have. */
export function computationsFor(catalog: Catalog, rules: readonly Rule[]): Computations {
  return withTallies(computationsIn(catalog), talliesFor(catalog, rules));
}
