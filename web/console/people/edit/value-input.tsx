import { type BoxProps, Select, Textarea, TextInput } from '@mantine/core';
import type { AnyForm } from '../../forms/fields.ts';
import { ListField } from '../../forms/list-field.tsx';
import { MomentInput } from '../../forms/moment-input.tsx';
import { NumberField } from '../../forms/number-field.tsx';
import type { Kind } from './values.ts';

interface ValueInputProps extends Pick<BoxProps, 'flex'> {
  form: AnyForm;
  path: string;
  kind: Kind;
  label: string;
  hidesLabel?: boolean;
}

const ANSWERS = [
  { value: 'true', label: 'Yes' },
  { value: 'false', label: 'No' },
];

/** The box that suits a field's kind. Each holds `''` while it is empty. */
export function ValueInput({ form, path, kind, label, hidesLabel, flex }: ValueInputProps) {
  const naming = hidesLabel ? { 'aria-label': label, placeholder: label } : { label };
  const props = { ...naming, flex, ...form.getInputProps(path) };
  const set = (value: unknown) => form.setFieldValue(path, value ?? '');

  switch (kind) {
    case 'TEXT':
      return <TextInput {...props} autoComplete="off" />;
    case 'LINES':
      return <Textarea {...props} autosize maxRows={6} />;
    case 'DATE':
      return <TextInput {...props} type="date" max="9999-12-31" />;
    case 'MOMENT':
      return <MomentInput {...props} value={props.value || null} onChange={set} />;
    case 'NUMBER':
      return <NumberField {...props} />;
    case 'SET':
      return <ListField {...props} value={props.value || []} />;
    case 'BOOLEAN':
      return (
        <Select
          {...props}
          clearable
          clearButtonProps={{ 'aria-label': `Clear ${label}` }}
          data={ANSWERS}
          value={String(props.value) || null}
          onChange={(answer) => set(answer && answer === 'true')}
        />
      );
  }
}
