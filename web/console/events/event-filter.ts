// A filter on an event, as rows of conditions wherever its FilterQL is that simple.
import { ATTRIBUTES } from '../../../src/domain/activity/schema.ts';
import { humanize } from '../format/words.ts';
import type { Typed } from '../forms/fields.ts';

export const COMPARISONS = {
  '=': 'is',
  '!=': 'is not',
  '>': 'is over',
  '>=': 'is at least',
  '<': 'is under',
  '<=': 'is at most',
  CONTAINS: 'contains',
};

export interface Condition {
  readonly path: string;
  readonly comparison: keyof typeof COMPARISONS;
  readonly value: Typed;
}

export interface EventFilter {
  readonly conditions: readonly Condition[];
  /** Takes the place of `conditions`, unless it is `null`. */
  readonly text: string | null;
}

export const SKU_PATH = 'item.sku';

export const BLANK_CONDITION: Condition = { path: '', comparison: '=', value: '' };

const CONDITION = /([\w.]+|`[^`]+`) (!=|>=|<=|=|>|<|CONTAINS) ("(?:[^"\\]|\\["\\])*"|[\w.-]+)/g;
const ORDERINGS = ['>', '>=', '<', '<='];

export const takesNumber = ({ path, comparison }: Condition) =>
  ATTRIBUTES.get(path) === 'number' ||
  (ORDERINGS.includes(comparison) && ATTRIBUTES.get(path) !== 'date');

function printed(condition: Condition): string {
  const { path, comparison, value } = condition;
  const isBare = takesNumber(condition) || ATTRIBUTES.get(path) === 'boolean';
  const literal = isBare ? value : `"${String(value).replace(/["\\]/g, '\\$&')}"`;
  return `${/^[\w.]+$/.test(path) ? path : `\`${path.replaceAll('`', '``')}\``} ${comparison} ${literal}`;
}

export function filterText({ conditions, text }: EventFilter): string | null {
  if (text !== null) return text.trim() || null;
  const all = conditions.map(printed).join(', ');
  if (conditions.length === 0) return null;
  return conditions.length === 1 ? `FILTER ${all}` : `FILTER AND (${all})`;
}

export function filterValues(text?: string | null): EventFilter {
  const conditions = [...(text ?? '').matchAll(CONDITION)].map(
    ([, path = '', comparison, literal = '']) => ({
      path: path.replaceAll('`', ''),
      comparison: comparison as Condition['comparison'],
      value: literal.replace(/^"|"$/g, '').replace(/\\(.)/g, '$1'),
    }),
  );
  const saysTheSame = filterText({ conditions, text: null }) === (text || null);
  return saysTheSame ? { conditions, text: null } : { conditions: [], text: text ?? '' };
}

/** "Transaction total is over 100". It is empty if every event passes. */
export function filterInWords({ conditions, text }: EventFilter): string {
  if (text !== null) return text.replace(/^\s*FILTER\s+/i, '');
  return conditions
    .filter(({ path }) => path)
    .map(({ path, comparison, value }) => `${humanize(path)} ${COMPARISONS[comparison]} ${value}`)
    .join(' and ');
}

/** For each field that is still empty, its path under `at` and what it lacks. */
export function filterGaps({ conditions }: EventFilter, at: string): [string, string][] {
  return conditions.flatMap(({ path, value }, index) => {
    const gaps: [string, string][] = [];
    const row = `${at}.conditions.${index}`;
    if (!path) gaps.push([`${row}.path`, 'Choose a detail for the condition.']);
    if (!String(value ?? '')) gaps.push([`${row}.value`, 'Give the condition a value.']);
    return gaps;
  });
}
