import { NumberInput, Select, Stack, TagsInput, TextInput } from '@mantine/core';
import type { UseFormReturnType } from '@mantine/form';
import { relativeDateIn } from '../../rules/relative-date.ts';
import { CircleFields } from './circle-fields.tsx';
import { DateField } from './date-field.tsx';
import type { Draft } from './draft.ts';
import type { FieldType } from './field.ts';

const GROW = '1 1 200px';

const YES_OR_NO = [
  { value: 'true', label: 'Yes' },
  { value: 'false', label: 'No' },
];

export interface DraftProps {
  field: string;
  /** The type of what the rule reads: for a map's entry, that of its values. */
  type: FieldType;
  form: UseFormReturnType<Draft>;
}

/** The inputs for the value that the chosen operator takes. */
export function ValueFields({ field, type, form }: DraftProps) {
  const { operator, one, list, from } = form.values;

  switch (operator) {
    case 'EXISTS':
      return null;
    case 'WITHIN':
      return <CircleFields field={field} form={form} />;
    case 'AFTER':
    case 'BEFORE':
      return <DateField label="Date" {...form.getInputProps('one')} />;
    case 'BETWEEN':
      return type === 'DATE' || relativeDateIn(from) ? (
        <Stack flex={GROW}>
          <DateField label="From" {...form.getInputProps('from')} />
          <DateField label="To" {...form.getInputProps('to')} />
        </Stack>
      ) : (
        <>
          <NumberInput label="From" flex={GROW} {...form.getInputProps('from')} />
          <NumberInput
            label="To"
            description="Both ends count."
            flex={GROW}
            {...form.getInputProps('to')}
          />
        </>
      );
    case 'ONE_OF': {
      // A value that was picked keeps its type.
      const typed = new Map(list.map((item) => [String(item), item]));
      const change = (texts: string[]) =>
        form.setFieldValue(
          'list',
          [...new Set(texts)].map((text) => typed.get(text) ?? text),
        );
      return (
        <TagsInput
          label="Values"
          description="Press Enter after each, or paste one to a line."
          flex={GROW}
          splitChars={['\n']}
          allowDuplicates
          {...form.getInputProps('list')}
          value={[...typed.keys()]}
          onChange={change}
        />
      );
    }
  }

  const input = {
    label: 'Value',
    flex: GROW,
    'data-autofocus': true,
    ...form.getInputProps('one'),
  };
  if (type === 'NUMBER') return <NumberInput {...input} />;
  if (type === 'BOOLEAN') {
    return (
      <Select
        {...input}
        data-autofocus={undefined}
        data={YES_OR_NO}
        allowDeselect={false}
        value={String(one)}
        onChange={(text) => form.setFieldValue('one', text === 'true')}
      />
    );
  }
  const hint =
    operator === 'LIKE' ? 'The whole text has to fit. * stands for anything.' : undefined;
  return <TextInput {...input} value={String(one)} description={hint ?? 'Capitals count.'} />;
}
