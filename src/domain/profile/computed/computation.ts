import { createHash } from 'node:crypto';
import { type Activity, hasKnownTime } from '../../activity/activity.ts';
import type { Catalog } from '../../catalog/catalog.ts';
import { isLive } from '../../catalog/entity.ts';
import { memoized } from '../../catalog/memo.ts';
import type { FieldValue } from '../../common/field.ts';
import { canonicalJson } from '../../common/json.ts';
import { DAY_MS, type Instant } from '../../common/time.ts';
import { type CompiledRule, compileRule } from '../../rules/compile.ts';
import type { Subject } from '../../rules/rule.ts';
import { fieldsIn } from '../../rules/walk.ts';
import {
  type Cell,
  type Cells,
  combine,
  earliest,
  entriesIn,
  latestIn,
  ledger,
  type Recorder,
  type Stamp,
  stampOf,
} from '../cells.ts';
import { type BuiltInField, type Reading, traitCell } from '../fields.ts';
import { browserOrderIn, isBelieved } from '../orders.ts';
import { AGGREGATORS, type Sample, valuesAs } from './aggregates.ts';
import type { ComputedField, Formula } from './computed-field.ts';
import { eventFieldOf, occurrencesOf } from './occurrences.ts';

/** The cells of computed fields start with it. */
export const COMPUTED = '#';
/** Ends the name of a second cell, for browsers' orders, which a trusted source may yet replace. */
const OF_BROWSERS = '?';

/**
 * A computed field at work. Its cell is a running aggregate. With a window or `oncePer` it is a
 * ledger of samples instead, which are aggregated when the field is read.
 */
export class Computation {
  /** Another formula has another cell, so that the two never mix. */
  readonly cell: string;
  readonly field: BuiltInField;
  private readonly formula: Formula;
  private readonly filter: CompiledRule;
  private readonly isPerItem: boolean;
  private readonly windowMs: number;
  private readonly keepsSamples: boolean;

  constructor({ id, slug, name, description, formula }: ComputedField) {
    const { rule, value, key, oncePer, windowDays, timeZone } = formula;
    const digest = createHash('sha256').update(id + canonicalJson(formula));
    this.cell = COMPUTED + digest.digest('base64url').slice(0, 10);
    this.formula = formula;
    this.filter = compileRule(rule, { timeZone, fieldOf: eventFieldOf });
    this.isPerItem = [...fieldsIn(rule), value, key, oncePer].some((path) =>
      path?.startsWith('item.'),
    );
    this.windowMs = (windowDays ?? Number.POSITIVE_INFINITY) * DAY_MS;
    this.keepsSamples = windowDays !== null || oncePer !== null;

    this.field = {
      name: slug,
      description: description ?? name,
      type: formula.valueType,
      ...AGGREGATORS[formula.aggregate].shape,
      changesWithTime: windowDays !== null,
      inputs: [traitCell(slug)],
      read: (reading) => this.read(reading),
    };
  }

  record(activity: Activity, position: string, record: Recorder): void {
    const { oncePer, windowDays } = this.formula;
    if (windowDays !== null && !hasKnownTime(activity)) return;
    const stamp = stampOf(activity, position);
    const order = browserOrderIn(activity);
    const add = (cell: Cell) =>
      order
        ? record(this.cell + OF_BROWSERS, ledger(JSON.stringify(order), cell))
        : record(this.cell, cell);

    for (const [index, occurrence] of occurrencesOf(activity, this.isPerItem).entries()) {
      if (!this.filter.matches(occurrence, activity.time)) continue;
      const samples = this.samplesOf(occurrence);
      if (samples.length === 0) continue;

      if (this.keepsSamples) {
        const [shared] = oncePer === null ? [] : valuesAs('text', occurrence.field(oncePer));
        const id = shared === undefined ? `${position}.${index}` : `=${shared}`;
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
  countsBrowserOrders(facts: Cells): boolean {
    return facts.has(this.cell + OF_BROWSERS);
  }

  /** When the next sample leaves the window. */
  nextChange(facts: Cells, now: Instant): Instant {
    let next = Number.POSITIVE_INFINITY;
    if (this.formula.windowDays === null) return next;

    for (const { at } of entriesIn(this.believedIn(facts)).values()) {
      if (at + this.windowMs > now) next = Math.min(next, at + this.windowMs);
    }
    return next;
  }

  private samplesOf(occurrence: Subject): Sample[] {
    const { value, valueType, key } = this.formula;
    const values = value === null ? [1] : valuesAs(valueType, occurrence.field(value));
    const keys = key === null ? [''] : valuesAs('text', occurrence.field(key));
    // Two lists in one event would multiply.
    const paired = keys.length > 1 ? values.slice(0, 1) : values;
    return keys.flatMap((each) => paired.map((sample): Sample => [sample, String(each)]));
  }

  private cellOf(sample: Sample, stamp: Stamp): Cell {
    return AGGREGATORS[this.formula.aggregate].cellOf(sample, stamp);
  }

  private read({ facts, now, valuesMax }: Reading): FieldValue | undefined {
    const held = this.believedIn(facts, valuesMax);
    const cell = this.keepsSamples ? this.aggregate(held, now, valuesMax) : held;
    return cell && AGGREGATORS[this.formula.aggregate].read(cell, this.formula, valuesMax);
  }

  private believedIn(facts: Cells, valuesMax = Number.POSITIVE_INFINITY): Cell | undefined {
    const own = facts.get(this.cell);
    const believed = [...entriesIn(facts.get(this.cell + OF_BROWSERS))]
      .filter(([order]) => isBelieved(JSON.parse(order), facts))
      .map(([, cell]) => cell);
    if (believed.length === 0) return own;

    const result: Cells = new Map();
    for (const cell of structuredClone(own ? [own, ...believed] : believed)) {
      combine(result, this.cell, cell, valuesMax);
    }
    return result.get(this.cell);
  }

  private aggregate(samples: Cell | undefined, now: Instant, valuesMax: number): Cell | undefined {
    const result: Cells = new Map();
    for (const entry of entriesIn(samples).values()) {
      if (!('order' in entry) || entry.at + this.windowMs <= now) continue;
      for (const sample of latestIn(entry) as readonly Sample[]) {
        combine(result, this.cell, this.cellOf(sample, entry), valuesMax);
      }
    }
    return result.get(this.cell);
  }
}

export type Computations = ReadonlyMap<string, Computation>;

const computationOf = memoized((field: ComputedField) => new Computation(field));
const computationsOf = memoized(
  (fields: Catalog['computedFields']): Computations =>
    new Map([...fields.values()].filter(isLive).map((each) => [each.slug, computationOf(each)])),
);

/** A catalog's computed fields, by name. It is the same object until one of them changes. */
export function computationsIn(catalog: Catalog): Computations {
  return computationsOf(catalog.computedFields);
}
