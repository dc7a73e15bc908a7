import { Checkbox, PasswordInput, Select, Textarea, TextInput } from '@mantine/core';
import { humanize } from '../format/words.ts';
import type { AnyForm } from '../forms/fields.ts';
import { NumberField } from '../forms/number-field.tsx';
import { PersonalText } from '../forms/personal-text.tsx';
import type { ProviderField } from './providers.ts';

interface ProviderFieldsProps {
  form: AnyForm;
  path: string;
  fields: readonly ProviderField[];
  /** The secrets that the server already holds. */
  savedSecrets?: readonly string[];
  /** Whether the text is a template over the person's fields. */
  isPersonal?: boolean;
}

/** The form that a provider declares for its settings. */
export function ProviderFields({ fields, ...shared }: ProviderFieldsProps) {
  return fields.map((field) => <ProviderInput key={field.name} field={field} {...shared} />);
}

function ProviderInput(props: Omit<ProviderFieldsProps, 'fields'> & { field: ProviderField }) {
  const { form, field, savedSecrets, isPersonal } = props;
  const { name, label, description, kind, defaultValue } = field;
  const path = `${props.path}.${name}`;
  const placeholder = String(defaultValue ?? (field.required ? '' : 'Optional'));
  const input = { label, description, placeholder, ...form.getInputProps(path) };

  if (field.secret) {
    const hint = savedSecrets?.includes(name) ? 'Saved. Type here to replace it.' : placeholder;
    return <PasswordInput {...input} placeholder={hint} autoComplete="new-password" />;
  }
  if (kind === 'BOOLEAN') {
    const checked = Boolean(input.value === '' ? defaultValue : input.value);
    const box = form.getInputProps(path, { type: 'checkbox' });
    return <Checkbox label={label} description={description} {...box} checked={checked} />;
  }
  if (kind === 'CHOICE') {
    const data = field.choices.map((value) => ({ value, label: humanize(value) }));
    return <Select {...input} data={data} value={input.value || (defaultValue ?? null)} />;
  }
  if (kind === 'NUMBER') return <NumberField {...input} />;

  const isLong = kind === 'HTML' || kind === 'LONG_TEXT';
  if (isPersonal && (isLong || field.required)) {
    const rows = kind === 'HTML' ? 10 : isLong ? 4 : undefined;
    return <PersonalText {...input} rows={rows} isCode={kind === 'HTML'} />;
  }
  return isLong ? <Textarea {...input} rows={4} /> : <TextInput {...input} autoComplete="off" />;
}
