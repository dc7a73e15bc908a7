// A filter on an event, as rows of conditions wherever its FilterQL is that simple.
import { ATTRIBUTES } from '../../../src/domain/activity/schema.ts';
import { humanize } from '../format/words.ts';
import type { Typed } from '../forms/fields.ts';

export const COMPARISONS = {
  '=': 'is',
  '!=': 'is not',
  IN: 'is one of',
  '>': 'is over',
  '>=': 'is at least',
  '<': 'is under',
  '<=': 'is at most',
  CONTAINS: 'contains',
};

type Comparison = keyof typeof COMPARISONS;

export interface Condition {
  readonly path: string;
  readonly comparison: Comparison;
  readonly value: Typed;
  /** Takes the place of `value` for `IN`. */
  readonly list: string[];
  readonly ignoreCase: boolean;
}

export interface EventFilter {
  readonly conditions: readonly Condition[];
  /** Takes the place of `conditions`, unless it is `null`. */
  readonly text: string | null;
}

export const SKU_PATH = 'item.sku';

export const BLANK_CONDITION: Condition = {
  path: '',
  comparison: '=',
  value: '',
  list: [],
  ignoreCase: false,
};

const PATH = '[\\w.]+|`[^`]+`';
const TEXT = String.raw`"(?:[^"\\]|\\["\\])*"`;
const OPERAND = String.raw`${TEXT}|[\w.-]+|\(${TEXT}(?:, ${TEXT})*\)`;
const CONDITION = new RegExp(
  String.raw`(nocase\()?(${PATH})\)? (${Object.keys(COMPARISONS).join('|')}) (${OPERAND})`,
  'g',
);

const EQUALITIES: Comparison[] = ['=', '!='];
const ORDERINGS: Comparison[] = ['>', '>=', '<', '<='];
const OF_TEXT: Comparison[] = [...EQUALITIES, 'IN', 'CONTAINS'];

/** The account's own properties may hold anything. */
export function comparisonsAt(path: string): Comparison[] {
  const type = ATTRIBUTES.get(path);
  if (type === 'text') return OF_TEXT;
  if (type === 'boolean') return EQUALITIES;
  return type === 'number' || type === 'date'
    ? [...EQUALITIES, ...ORDERINGS]
    : [...OF_TEXT, ...ORDERINGS];
}

export const takesNumber = ({ path, comparison }: Condition) =>
  ATTRIBUTES.get(path) === 'number' ||
  (ORDERINGS.includes(comparison) && ATTRIBUTES.get(path) !== 'date');

export const takesText = ({ path, comparison }: Condition) =>
  OF_TEXT.includes(comparison) && comparisonsAt(path).includes('IN');

export const valuesOf = ({ comparison, value, list }: Condition): Typed[] =>
  comparison === 'IN' ? list : [value];

const ignoresCase = (condition: Condition) => condition.ignoreCase && takesText(condition);
const quoted = (value: Typed) => `"${String(value).replace(/["\\]/g, '\\$&')}"`;
const unquoted = (literal: string) => literal.replace(/^"|"$/g, '').replace(/\\(.)/g, '$1');

function printed(condition: Condition): string {
  const { path, comparison, value, list } = condition;
  const name = /^[\w.]+$/.test(path) ? path : `\`${path.replaceAll('`', '``')}\``;
  const start = `${ignoresCase(condition) ? `nocase(${name})` : name} ${comparison}`;
  if (comparison === 'IN') return `${start} (${list.map(quoted).join(', ')})`;

  const isBare = takesNumber(condition) || ATTRIBUTES.get(path) === 'boolean';
  return `${start} ${isBare ? value : quoted(value)}`;
}

export function filterText({ conditions, text }: EventFilter): string | null {
  if (text !== null) return text.trim() || null;
  const all = conditions.map(printed).join(', ');
  if (conditions.length === 0) return null;
  return conditions.length === 1 ? `FILTER ${all}` : `FILTER AND (${all})`;
}

export function filterValues(text?: string | null): EventFilter {
  const conditions = [...(text ?? '').matchAll(CONDITION)].map(
    ([, nocase, path = '', comparison, operand = '']) => ({
      ...BLANK_CONDITION,
      path: path.replaceAll('`', ''),
      comparison: comparison as Comparison,
      ignoreCase: nocase !== undefined,
      ...(comparison === 'IN'
        ? { list: (operand.match(new RegExp(TEXT, 'g')) ?? []).map(unquoted) }
        : { value: unquoted(operand) }),
    }),
  );
  const saysTheSame = filterText({ conditions, text: null }) === (text || null);
  return saysTheSame ? { conditions, text: null } : { conditions: [], text: text ?? '' };
}

function conditionInWords(condition: Condition): string {
  const words = `${humanize(condition.path)} ${COMPARISONS[condition.comparison]} ${valuesOf(condition).join(', ')}`;
  return ignoresCase(condition) ? `${words} (ignoring capitals)` : words;
}

/** "Transaction total is over 100". It is empty if every event passes. */
export function filterInWords({ conditions, text }: EventFilter): string {
  if (text !== null) return text.replace(/^\s*FILTER\s+/i, '');
  return conditions
    .filter(({ path }) => path)
    .map(conditionInWords)
    .join(' and ');
}

/** For each field that is still empty, its path under `at` and what it lacks. */
export function filterGaps({ conditions }: EventFilter, at: string): [string, string][] {
  return conditions.flatMap(({ path, comparison, value, list }, index) => {
    const gaps: [string, string][] = [];
    const row = `${at}.conditions.${index}`;
    if (!path) gaps.push([`${row}.path`, 'Choose a detail for the condition.']);
    const [part, typed] = comparison === 'IN' ? ['list', list] : ['value', value];
    if (!String(typed ?? '')) gaps.push([`${row}.${part}`, 'Give the condition a value.']);
    return gaps;
  });
}
