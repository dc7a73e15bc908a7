import { MultiSelect } from '@mantine/core';
import { useFieldChoices } from '../../forms/field-choices.ts';
import { type AnyForm, needed } from '../../forms/fields.ts';
import { NumberField } from '../../forms/number-field.tsx';

export const SIZE_NEEDED = needed('Say how many people to find.');

export function TrainingFields({ form }: { form: AnyForm }) {
  return (
    <>
      <NumberField
        label="How many people"
        description="The number drifts afterwards, as people change."
        isWhole
        min={1}
        max={1_000_000_000}
        {...form.getInputProps('size')}
      />
      <MultiSelect
        label="Fields to ignore"
        placeholder="Optional"
        description="Those that define the seed are ignored already. Add any that give it away."
        searchable
        data={useFieldChoices(form.values.excludedFields)}
        {...form.getInputProps('excludedFields')}
      />
    </>
  );
}
