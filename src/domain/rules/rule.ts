import type { FieldDefinition, FieldValue } from '../common/field.ts';
import type { Json } from '../common/json.ts';

/** The builder's operators. */
export type Operator =
  | 'EQUALS'
  | 'ONE_OF'
  | 'GREATER_THAN'
  | 'AT_LEAST'
  | 'LESS_THAN'
  | 'AT_MOST'
  | 'CONTAINS'
  | 'LIKE'
  | 'AFTER'
  | 'BEFORE'
  | 'BETWEEN'
  | 'WITHIN'
  | 'EXISTS';

/** FilterQL's `!=`, `BETWEEN`, `CONTAINS` and `LIKE`, which no operator of the builder equals. */
export type FilterOperator = 'NOT_EQUALS' | 'STRICTLY_BETWEEN' | 'SUBSTRING' | 'GLOB';

export type AnyOperator = Operator | FilterOperator;

export type Connector = 'AND' | 'OR';

export type Literal = string | number | boolean;

/** Where a value is read. A dotted `field` with no `key` may also name the entry of a map. */
export interface Place {
  readonly field: string;
  /** The entry of a map field. */
  readonly key?: string;
}

export interface Condition extends Place {
  readonly type: 'condition';
  /** The condition holds if it does for any entry of the map. */
  readonly anyKey?: true;
  readonly operator: AnyOperator;
  readonly value?: Json;
}

export type Operand = Literal | Place;

/** What a condition cannot say: a field on the right, or a literal on the left. */
export interface Comparison {
  readonly type: 'comparison';
  readonly left: Operand;
  readonly operator: AnyOperator;
  readonly right: readonly Operand[];
}

export interface GroupItem {
  readonly rule: Rule;
  readonly excluded: boolean;
}

/** A rule set, or a list of them: the included items under the connector, minus the excluded. */
export interface Group {
  readonly type: 'group';
  readonly connector: Connector;
  readonly items: readonly GroupItem[];
}

export interface Negation {
  readonly type: 'not';
  readonly rule: Rule;
  /** FilterQL's NOT leaves unknown unknown. Without this, all who do not match `rule` match. */
  readonly keepsUnknown?: true;
}

/** A trained model: the points of the terms that hold are added up. They are whole numbers. */
export interface Score {
  readonly type: 'score';
  readonly terms: readonly { readonly rule: Rule; readonly points: number }[];
  /** Everyone above it matches. */
  readonly threshold: number;
  /** Which of those exactly at the threshold match. */
  readonly onTie: Rule;
}

/** The one rule tree. It is stored in the log as it is, so its shape only ever grows. */
export type Rule =
  | { readonly type: 'everyone' }
  | { readonly type: 'and'; readonly rules: readonly Rule[] }
  | { readonly type: 'or'; readonly rules: readonly Rule[] }
  | Negation
  | { readonly type: 'audience'; readonly id: string }
  | Group
  | Condition
  | Comparison
  | Score;

/** `undefined` is FilterQL's unknown. Only `true` matches. */
export type Truth = boolean | undefined;

/** One person at one moment, as a rule sees them. */
export interface Subject {
  /** With `key`, that entry of a map field. */
  field(name: string, key?: string): FieldValue | undefined;
  isMember(audienceId: string): boolean;
}

/** What evaluation needs to know of the account. */
export interface RuleEnv {
  readonly timeZone: string;
  fieldOf(name: string): FieldDefinition | undefined;
}
