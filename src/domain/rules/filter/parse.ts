import { limitExceeded, Refusal } from '../../common/refusal.ts';
import type { Rule } from '../rule.ts';
import { exceeded, type RuleScope } from '../scope.ts';
import { depthOf } from '../walk.ts';
import { readStatement } from './grammar.ts';
import { lower } from './lower.ts';
import { FilterMistake } from './syntax.ts';

export interface ParsedFilter {
  readonly rule: Rule;
  /** The table, `user` unless it says otherwise. */
  readonly from: string;
  readonly limit: number | undefined;
  /** The slug that the statement asks for, in lower case. */
  readonly alias: string | undefined;
}

export const PROFILE_TABLE = 'user';

/** Room for a full list of email addresses, and little enough to split into tokens at once. */
const FILTER_LENGTH_MAX = 500_000;

function refusalFor({ at, message }: FilterMistake, text: string): Refusal {
  const lines = text.slice(0, at).split(/\r\n|\r|\n/);
  const line = lines.length;
  const column = (lines.at(-1)?.length ?? 0) + 1;

  return new Refusal(`${message} at line ${line}, column ${column}.`, {
    code: 'BAD_USER_INPUT',
    field: 'filter',
    line,
    column,
  });
}

/** Reads a FilterQL statement. A refusal names the field `filter`. */
export function parseFilter(text: string, scope: RuleScope): ParsedFilter {
  const { limits } = scope;
  if (text.length > FILTER_LENGTH_MAX) {
    const message = `A filter has at most ${FILTER_LENGTH_MAX} characters.`;
    throw limitExceeded('filterLength', message, 'filter');
  }

  try {
    const { body, from = PROFILE_TABLE, limit, alias } = readStatement(text, limits);
    const rule = lower(body, scope);
    if (depthOf(rule) > limits.nesting) throw exceeded('nesting', limits, 'filter');
    return { rule, from, limit, alias: alias?.toLowerCase() };
  } catch (error) {
    throw error instanceof FilterMistake ? refusalFor(error, text) : error;
  }
}
