import type { PreparedCondition } from '../../../domain/rules/condition.ts';
import { foldTerm } from '../../../domain/rules/letter-case.ts';
import { globOfLike } from '../../../domain/rules/pattern.ts';
import type { AnyOperator, Condition } from '../../../domain/rules/rule.ts';
import type { Term } from '../../../domain/rules/term.ts';
import { type Query, sqlOfTruth } from './query.ts';

type Family = 'equality' | 'part' | 'pattern' | 'other';

const FAMILIES: Partial<Record<AnyOperator, Family>> = {
  EQUALS: 'equality',
  NOT_EQUALS: 'equality',
  ONE_OF: 'equality',
  CONTAINS: 'part',
  SUBSTRING: 'part',
  LIKE: 'pattern',
  GLOB: 'pattern',
  GREATER_THAN: 'other',
  AT_LEAST: 'other',
  LESS_THAN: 'other',
  AT_MOST: 'other',
  AFTER: 'other',
  BEFORE: 'other',
  BETWEEN: 'other',
  STRICTLY_BETWEEN: 'other',
  EXISTS: 'other',
};

/** What a parameter cannot carry: a zero, and half a surrogate pair. */
const UNBINDABLE = /[\0\p{Surrogate}]/u;
/** JSON text that the evaluator may read as a number, a date or a boolean. */
const MAY_BE_OTHER_TYPE = `'(?i)^"([-+.0-9]|true"|false")'`;

export function hasTextSql(operator: AnyOperator, terms: readonly Term[]): boolean {
  return operator in FAMILIES && !terms.some(({ source }) => UNBINDABLE.test(String(source)));
}

/** `json` is text in quotes, and not empty. `judged` has the evaluator decide on it. */
export function textSql(
  { operator, ignoreCase }: Condition,
  prepared: PreparedCondition,
  json: string,
  judged: string,
  query: Query,
): string {
  if (!ignoreCase) return exactSql(operator, prepared, json, judged, query);

  const terms = prepared.terms.map(foldTerm);
  const sql = exactSql(operator, { ...prepared, terms }, `lower(${json})`, judged, query);
  // Only in ASCII do the two languages surely agree on lower case.
  return `CASE WHEN strlen(${json}) = length(${json}) THEN ${sql} ELSE ${judged} END`;
}

function exactSql(
  operator: AnyOperator,
  { terms, check }: PreparedCondition,
  json: string,
  judged: string,
  query: Query,
): string {
  const text = `json_extract_string(${json}, '$')`;
  const source = String(terms[0]?.source);
  const ifPlain = (sql: string) =>
    `CASE WHEN regexp_matches(${json}, ${MAY_BE_OTHER_TYPE}) THEN ${judged} ELSE ${sql} END`;

  switch (FAMILIES[operator]) {
    case 'equality': {
      const texts = terms.flatMap((term) => (typeof term.source === 'string' ? term.source : []));
      const isAmong = `list_contains(${query.text(texts)}, ${text})`;
      const sql = operator === 'NOT_EQUALS' ? `NOT ${isAmong}` : isAmong;
      return texts.length === terms.length ? sql : ifPlain(sql);
    }
    case 'part':
      return `contains(${text}, ${query.text(source)})`;
    case 'pattern': {
      const pattern = regexOfGlob(operator === 'LIKE' ? globOfLike(source) : source);
      return pattern === undefined ? judged : `regexp_full_match(${text}, ${query.text(pattern)})`;
    }
    default:
      return operator === 'EXISTS' ? 'true' : ifPlain(sqlOfTruth(check('text', 0)));
  }
}

/** For a pattern of stars and letters. DuckDB's regular expressions take linear time. */
function regexOfGlob(glob: string): string | undefined {
  if (/[?[]/.test(glob)) return undefined;
  const pieces = glob.replace(/[*%]+|./gsu, (piece) => {
    if (!/^[*%]/.test(piece)) return `\\x{${piece.codePointAt(0)?.toString(16)}}`;
    return piece.length > 1 ? '.*' : '[^/]*';
  });
  return `(?s)${pieces}`;
}
