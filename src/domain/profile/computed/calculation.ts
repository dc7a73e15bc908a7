import { canonicalJson } from '../../common/json.ts';
import { NEVER } from '../../common/time.ts';
import { candidatesOf, isZeroWhenAbsent, readerOf } from '../../rules/place.ts';
import type { Place } from '../../rules/rule.ts';
import { numberIn } from '../../rules/term.ts';
import { BUILT_IN_FIELDS, type BuiltInField, inputsOf, type Reading } from '../fields.ts';
import type { Arithmetic, ComputedField } from './computed-field.ts';
import { type Expression, evaluate, placesIn } from './expression.ts';

/** A computed field that is folded from events. */
interface Source {
  readonly cell: string;
  readonly field: BuiltInField;
}

export function operandsOf({ tree }: Arithmetic): string[] {
  return [
    ...new Set(
      placesIn(tree)
        .flatMap(candidatesOf)
        .map(({ field }) => field),
    ),
  ];
}

/** An arithmetic field at work. It is worked out when it is read, so it keeps nothing. */
export class Calculation {
  /** No profile has this cell. It only changes with the arithmetic, and with its sources' formulas. */
  readonly cell: string;
  readonly field: BuiltInField;
  /** The names of the fields that it reads. */
  readonly operands: readonly string[];
  private readonly tree: Expression;
  private readonly fieldOf: (name: string) => BuiltInField | undefined;

  constructor(
    { slug, name, description }: ComputedField,
    arithmetic: Arithmetic,
    sources: ReadonlyMap<string, Source>,
  ) {
    this.tree = arithmetic.tree;
    this.operands = operandsOf(arithmetic);
    this.fieldOf = (operand) => BUILT_IN_FIELDS.get(operand) ?? sources.get(operand)?.field;
    this.cell = canonicalJson([
      this.tree,
      this.operands.map((each) => sources.get(each)?.cell ?? ''),
    ]);

    const known = this.operands.flatMap((operand) => this.fieldOf(operand) ?? []);
    this.field = {
      name: slug,
      description: description ?? name,
      type: 'number',
      changesWithTime: known.some((field) => field.changesWithTime),
      isMoney: known.some((field) => field.isMoney),
      inputs: [...new Set(this.operands.flatMap(inputsOf))],
      read: (reading) => this.read(reading),
    };
  }

  // Events and time reach it only through its operands.
  record(): void {}

  prune(): void {}

  countsOrders(): boolean {
    return false;
  }

  nextChange(): number {
    return NEVER;
  }

  /** An absent counter is 0, as in a rule. Someone who has none of the fields has no value. */
  private read(reading: Reading): number | undefined {
    let hasAny = false;
    const numberAt = (place: Place) => {
      const value = readerOf(place)(reading);
      hasAny ||= value !== undefined;
      return value === undefined && isZeroWhenAbsent(place, this.fieldOf) ? 0 : numberIn(value);
    };
    const result = evaluate(this.tree, numberAt);
    return hasAny ? result : undefined;
  }
}
