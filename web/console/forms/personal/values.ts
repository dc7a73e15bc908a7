// The values that a text can speak of, and the Liquid for each.
import { fieldLabel } from '../../format/field-names.ts';
import { MONEY_FIELDS } from '../../format/money.ts';
import { leavesOf } from '../../format/values.ts';
import { humanize } from '../../format/words.ts';

export interface PersonalValue {
  readonly group: string;
  readonly label: string;
  /** A variable, with the filters that make it fit to read. */
  readonly expression: string;
  /** Beside its name in the list. */
  readonly hint?: string;
  /** It is listed after the person's fields. */
  readonly isRare?: boolean;
}

export const AS_DAY = " | date: '%B %-d'";

function quoted(text: string): string {
  const quote = text.includes("'") && !text.includes('"') ? '"' : "'";
  return quote + text.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`) + quote;
}

/** A key that is no plain word, such as `shoe size`, goes in brackets. */
function variable(root: string, path: string): string {
  const steps = path
    .split('.')
    .map((key) => (/^[a-z_]\w*$/i.test(key) ? `.${key}` : `[${quoted(key)}]`));
  return `${root}${steps.join('')}`.replace(/^profile\.(?!(data|event|cart|now|profile)\b)/, '');
}

export function fieldValue({ name, type }: { name: string; type: string }): PersonalValue {
  const filter = MONEY_FIELDS.includes(name) ? ' | money' : type === 'DATE' ? AS_DAY : '';
  const expression = variable('profile', name) + filter;
  return { group: 'The person', label: fieldLabel(name), expression };
}

/** A list has no one text, and needs a loop. */
export function callValues(data: object): PersonalValue[] {
  return leavesOf(data)
    .filter(([, value]) => !Array.isArray(value))
    .map(([path, value]) => ({
      group: "The call's data",
      label: humanize(path),
      expression: variable('data', path),
      hint: String(value),
    }));
}

export function liquidFor({ expression }: PersonalValue, fallback: string): string {
  return `{{ ${expression}${fallback && ` | default: ${quoted(fallback)}`} }}`;
}
