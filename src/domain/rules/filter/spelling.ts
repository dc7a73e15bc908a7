import type { AnyOperator, Operator } from '../rule.ts';

/** FilterQL's operators. The first spelling of each is the one printed. */
export const INFIX_OPERATORS: ReadonlyMap<string, AnyOperator> = new Map([
  ['=', 'EQUALS'],
  ['==', 'EQUALS'],
  ['!=', 'NOT_EQUALS'],
  ['<>', 'NOT_EQUALS'],
  ['>', 'GREATER_THAN'],
  ['>=', 'AT_LEAST'],
  ['<', 'LESS_THAN'],
  ['<=', 'AT_MOST'],
  ['IN', 'ONE_OF'],
  ['INTERSECTS', 'ONE_OF'],
  ['CONTAINS', 'SUBSTRING'],
  ['LIKE', 'GLOB'],
  ['BETWEEN', 'STRICTLY_BETWEEN'],
  ['EXISTS', 'EXISTS'],
]);

interface FilterFunction {
  readonly operator: Operator;
  /** Those after the field. */
  readonly parameters: readonly string[];
}

/** `geodistance` is Lytics'. The others say what only the builder could. */
export const FUNCTIONS: ReadonlyMap<string, FilterFunction> = new Map([
  ['geodistance', { operator: 'WITHIN', parameters: ['"lat,lon"', 'km'] }],
  ['has', { operator: 'CONTAINS', parameters: ['text'] }],
  ['after', { operator: 'AFTER', parameters: ['date'] }],
  ['inrange', { operator: 'BETWEEN', parameters: ['from', 'to'] }],
  ['before', { operator: 'BEFORE', parameters: ['date'] }],
  ['anniversary', { operator: 'ANNIVERSARY', parameters: ['fromDays', 'toDays'] }],
  ['top', { operator: 'TOP_PERCENT', parameters: ['percent'] }],
  ['bottom', { operator: 'BOTTOM_PERCENT', parameters: ['percent'] }],
]);

/** Stands where a field does, for any entry of a map. */
export const ANY_ENTRY = 'any';

/** Wraps a field, or `any(map)`, whose letters count the same in either case. */
export const NO_CASE = 'nocase';
