import type { FieldValue } from '../common/field.ts';
import type { Json } from '../common/json.ts';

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

export interface Condition {
  readonly type: 'condition';
  readonly field: string;
  /** The entry of a map field. */
  readonly key?: string;
  readonly operator: Operator;
  readonly value?: Json;
}

/** The one rule tree. It is stored in the log as it is, so its shape only ever grows. */
export type Rule =
  | { readonly type: 'everyone' }
  | { readonly type: 'and'; readonly rules: readonly Rule[] }
  | { readonly type: 'or'; readonly rules: readonly Rule[] }
  | { readonly type: 'not'; readonly rule: Rule }
  | { readonly type: 'audience'; readonly id: string }
  | Condition;

/** One person at one moment, as a rule sees them. */
export interface Subject {
  /** With `key`, that entry of a map field. */
  field(name: string, key?: string): FieldValue | undefined;
  isMember(audienceId: string): boolean;
}
