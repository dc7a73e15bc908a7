import type { Entity, Fact, Fields } from '../../catalog/entity.ts';
import type { ScalarType } from '../../common/field.ts';
import type { Rule } from '../../rules/rule.ts';
import type { Expression } from './expression.ts';

export type Aggregate = 'COUNT' | 'SUM' | 'MIN' | 'MAX' | 'FIRST' | 'LATEST' | 'SET' | 'MAP';

/** How a value follows from a person's events. Paths are those of the standard schema. */
export interface Formula {
  readonly aggregate: Aggregate;
  /** Which events count. */
  readonly rule: Rule;
  /** The path of what is aggregated. */
  readonly value: string | null;
  readonly valueType: ScalarType;
  /** The path of a map's keys. */
  readonly key: string | null;
  /** Of the events that share a value at this path, only the earliest counts. */
  readonly oncePer: string | null;
  readonly windowDays: number | null;
  /** The zone of the rule's dates. It is fixed here, so that a replay gives the same values. */
  readonly timeZone: string;
}

/** How a number follows from the person's other fields. */
export interface Arithmetic {
  readonly aggregate: 'ARITHMETIC';
  /** As it was written. */
  readonly expression: string;
  readonly tree: Expression;
}

export function isArithmetic(formula: Formula | Arithmetic): formula is Arithmetic {
  return formula.aggregate === 'ARITHMETIC';
}

/** A profile field that the account defines. Its slug is the field's name. */
export interface ComputedField extends Entity {
  readonly description: string | null;
  readonly formula: Formula | Arithmetic;
}

export type ComputedFieldEvent =
  | Fact<'ComputedFieldCreated', Fields<ComputedField>>
  | Fact<'ComputedFieldUpdated', Partial<Omit<Fields<ComputedField>, 'slug'>>>
  | Fact<'ComputedFieldDeleted'>;
