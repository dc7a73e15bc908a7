import type { FieldValue } from '../common/field.ts';
import type { Check } from './checks.ts';
import type { Term } from './term.ts';

/** Letter by letter. `toLowerCase` alone spells Σ by its place in a word, and İ as two letters. */
export function foldCase(text: string): string {
  return text.replaceAll('İ', 'i').toLowerCase().replaceAll('ς', 'σ');
}

export function foldTerm(term: Term): Term {
  return typeof term.source === 'string' ? { ...term, source: foldCase(term.source) } : term;
}

function folded(value: FieldValue): FieldValue {
  if (typeof value === 'string') return foldCase(value);
  if (value instanceof Set) return new Set([...value].map(foldCase));
  if (!(value instanceof Map)) return value;
  return new Map([...value].map(([key, entry]) => [foldCase(key), entry]));
}

/** A check that sees its terms, and each text, set item or map key, in lower case. */
export function ignoringCase(terms: readonly Term[], checkOf: (terms: Term[]) => Check): Check {
  const check = checkOf(terms.map(foldTerm));
  return (value, now) => check(folded(value), now);
}
