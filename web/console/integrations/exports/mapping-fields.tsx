import { Select, TextInput } from '@mantine/core';
import { useFieldChoices } from '../../forms/field-choices.ts';
import { type AnyForm, needed } from '../../forms/fields.ts';
import { RowList } from '../../forms/row-list.tsx';
import type { Export } from './export.tsx';

export type Mapping = Export['mapping'];

export const MAPPING_CHECKS = { field: needed('Choose a field, or remove this row.') };

export const mappingInput = (mapping: Mapping) =>
  mapping.map((row) => ({ ...row, as: row.as || null }));

export function MappingFields({ form }: { form: AnyForm }) {
  const fields = useFieldChoices((form.values.mapping as Mapping).map(({ field }) => field));

  return (
    <RowList
      form={form}
      path="mapping"
      label="More to send with each person"
      noun="field"
      blank={{ field: '', key: null, as: '' }}
    >
      {(row) => {
        const alias = form.getInputProps(`${row}.as`);
        return (
          <>
            <Select
              aria-label="Field"
              placeholder="Field"
              flex={1}
              searchable
              data={fields}
              {...form.getInputProps(`${row}.field`)}
            />
            <TextInput
              aria-label="Its name there"
              placeholder="Its name there"
              flex={1}
              {...alias}
              value={alias.value ?? ''}
            />
          </>
        );
      }}
    </RowList>
  );
}
