// A settings schema as a list of form fields, for clients that do not read JSON Schema.
import type { Json } from '../domain/common/json.ts';
import type { SettingsSchema } from './provider.ts';
import { formOf } from './settings.ts';

export type FormFieldKind =
  'TEXT' | 'LONG_TEXT' | 'HTML' | 'URL' | 'EMAIL' | 'NUMBER' | 'BOOLEAN' | 'CHOICE';

export interface FormField {
  readonly name: string;
  readonly label: string;
  readonly description: string | undefined;
  readonly kind: FormFieldKind;
  readonly required: boolean;
  readonly secret: boolean;
  readonly choices: readonly string[];
  readonly defaultValue: Json | undefined;
}

interface Property {
  readonly type?: string;
  readonly title?: string;
  readonly description?: string;
  readonly format?: string;
  readonly contentMediaType?: string;
  readonly writeOnly?: boolean;
  readonly enum?: readonly string[];
  readonly default?: Json;
}

const KINDS = new Map<string | undefined, FormFieldKind>([
  ['text/html', 'HTML'],
  ['text/plain', 'LONG_TEXT'],
  ['uri', 'URL'],
  ['email', 'EMAIL'],
  ['number', 'NUMBER'],
  ['integer', 'NUMBER'],
  ['boolean', 'BOOLEAN'],
]);

export function fieldsOf(schema: SettingsSchema): FormField[] {
  const form: { properties?: Record<string, Property>; required?: string[] } = formOf(schema);

  return Object.entries(form.properties ?? {}).map(([name, property]) => ({
    name,
    label: property.title ?? name,
    description: property.description,
    kind: kindOf(property),
    required: form.required?.includes(name) ?? false,
    secret: property.writeOnly ?? false,
    choices: property.enum ?? [],
    defaultValue: property.default,
  }));
}

function kindOf(property: Property): FormFieldKind {
  if (property.enum) return 'CHOICE';
  return KINDS.get(property.contentMediaType ?? property.format ?? property.type) ?? 'TEXT';
}
