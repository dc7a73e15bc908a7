import { Select } from '@mantine/core';
import { useData } from '../../../api/data.ts';
import { graphql } from '../../../api/graphql.ts';
import { fieldLabel } from '../../../format/field-names.ts';
import { NumberField } from '../../../forms/number-field.tsx';
import { placeWords } from '../../rules/words.ts';
import type { DraftProps } from './draft.ts';

const OtherDates = graphql(`
  query OtherDates {
    profileFields(type: DATE, first: 1000) { nodes { name coverage } }
    events: profileField(name: "lastEvent") { keys(first: 100) { value } }
    deliveries: profileField(name: "lastDelivery") { keys(first: 100) { value } }
  }
`);

function useOtherDates(): Map<string, string> {
  const { profileFields, events, deliveries } = useData(OtherDates).data ?? {};
  const fields = (profileFields?.nodes ?? [])
    .toSorted((a, b) => Number(a.coverage === 0) - Number(b.coverage === 0))
    .map(({ name }) => [name, fieldLabel(name)] as const);
  const entriesOf = (field: string, map: typeof events) =>
    (map?.keys ?? []).map(
      ({ value }) => [`${field}.${value}`, placeWords({ field, key: String(value) })] as const,
    );
  return new Map(
    [...entriesOf('lastEvent', events), ...entriesOf('lastDelivery', deliveries), ...fields].sort(
      ([a], [b]) => Number(a.includes('.')) - Number(b.includes('.')),
    ),
  );
}

/** Another date of the same person, and how far from it. */
export function OtherDateFields({ field, form }: Pick<DraftProps, 'field' | 'form'>) {
  const { otherField, scope, key } = form.values;
  const dates = useOtherDates();
  dates.delete(scope === 'key' ? `${field}.${key}` : field);
  if (otherField && !dates.has(otherField)) dates.set(otherField, fieldLabel(otherField));

  return (
    <>
      <Select
        label="Other date"
        description="Those who lack either date do not match."
        placeholder="Choose a date"
        flex="1 1 200px"
        searchable
        allowDeselect={false}
        data={[...dates].map(([value, label]) => ({ value, label }))}
        {...form.getInputProps('otherField')}
        value={otherField || null}
      />
      <NumberField
        label="By more than"
        placeholder="0"
        unit="days"
        w={130}
        min={0}
        {...form.getInputProps('byDays')}
      />
    </>
  );
}
