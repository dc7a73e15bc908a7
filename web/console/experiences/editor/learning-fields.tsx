import { Select } from '@mantine/core';
import { formatPercent } from '../../format/numbers.ts';
import { ListField } from '../../forms/list-field.tsx';
import type { ExperienceForm } from './values.ts';

const AGGRESSIONS = new Map([
  [1, 'Everyone who qualifies'],
  [0.5, 'Skip those who are unlikely to convert'],
  [0, 'Only those who are likelier than average to convert'],
]);

export function LearningFields({ form }: { form: ExperienceForm }) {
  const { aggression } = form.values;
  const data = [...new Set([...AGGRESSIONS.keys(), aggression])].map((value) => ({
    value: String(value),
    label:
      AGGRESSIONS.get(value) ??
      `Those with at least ${formatPercent(1 - value)} of the average chance to convert`,
  }));

  return (
    <>
      <Select
        label="How widely to offer it"
        allowDeselect={false}
        data={data}
        value={String(aggression)}
        onChange={(value) => form.setFieldValue('aggression', Number(value))}
      />
      <ListField
        label="Tags"
        description="A new experience starts from the results of others with the same tags."
        {...form.getInputProps('tags')}
      />
    </>
  );
}
