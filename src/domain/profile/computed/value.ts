// A formula's `value`: one path, or a product such as `item.value * item.quantity`.
import { badInput } from '../../common/refusal.ts';
import type { Subject } from '../../rules/rule.ts';
import { numberIn } from '../../rules/term.ts';
import { type Sample, valuesAs } from './aggregates.ts';
import type { Formula } from './computed-field.ts';
import { typeAtPath } from './occurrences.ts';

export function factorsOf(value: string | null): string[] {
  return value?.split('*').map((factor) => factor.trim()) ?? [];
}

export function valuesIn(occurrence: Subject, { value, valueType }: Formula): Sample[0][] {
  if (value === null) return [1];
  if (!value.includes('*')) return valuesAs(valueType, occurrence.field(value));

  const product = factorsOf(value).reduce((all, factor) => all * numberFor(factor, occurrence), 1);
  return valuesAs('number', product);
}

function numberFor(factor: string, occurrence: Subject): number {
  const whenAbsent = factor === 'item.quantity' ? 1 : Number.NaN;
  return numberIn(factor) ?? numberIn(occurrence.field(factor)) ?? whenAbsent;
}

/** Senders' own keys may hold spaces, dashes and slashes, so only what reads as a sum is refused. */
export function checkPath(field: string, path: string): void {
  const [head = ''] = path.split(/[\s+/%,-]/, 1);
  const continuesAttribute = head !== path && head.includes('.') && typeAtPath(head) !== undefined;
  if (path !== '' && !continuesAttribute && !/[*+{]|\s[-/]\s|^\w*\(/.test(path)) return;

  const allowed =
    field === 'value' ? 'a path, or a product such as item.value * item.quantity' : 'a path';
  throw badInput(field, `"${field}" takes ${allowed}, and "${path}" is no path.`);
}

/** The type of the value, where the standard schema settles it. */
export function checkedTypeOf(value: string | null) {
  const factors = factorsOf(value);
  for (const factor of factors) checkPath('value', factor);
  if (factors.length < 2) return typeAtPath(value ?? '');

  const stray = factors.find((factor) => (typeAtPath(factor) ?? 'number') !== 'number');
  if (stray) throw badInput('value', `Only numbers can be multiplied, and "${stray}" is none.`);
  return 'number';
}
