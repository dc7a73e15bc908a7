import { fieldLabel } from '../format/field-names.ts';

const LABELS: ReadonlyMap<string, string> = new Map([
  ['userId', 'Customer number'],
  ['emailHash', 'Hashed email'],
  ['_uid', 'Browser'],
  ['address.streetAddress', 'Street'],
]);

/** An identifier or a field, as the form that edits a person calls it. */
export function labelOf(name: string): string {
  return LABELS.get(name) ?? fieldLabel(name.replace(/^consent\.(\w+)$/, '$1 consent'));
}
