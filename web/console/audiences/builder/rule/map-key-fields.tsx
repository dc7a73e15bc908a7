import { Autocomplete, Group, Radio, Text } from '@mantine/core';
import type { UseFormReturnType } from '@mantine/form';
import { useDebouncedValue } from '@mantine/hooks';
import { useData } from '../../../api/data.ts';
import { graphql } from '../../../api/graphql.ts';
import { holdsSkus } from '../../../format/field-names.ts';
import { formatPeople } from '../../../format/numbers.ts';
import { type Draft, operatorsAt, type Scope, usualOperator } from './draft.ts';
import type { Field } from './field.ts';
import { ProductField } from './product-field.tsx';

const MapKeys = graphql(`
  query MapKeys($name: String!, $search: String) {
    profileField(name: $name) { keys(first: 50, search: $search) { value count } }
  }
`);

export function MapKeyFields({ field, form }: { field: Field; form: UseFormReturnType<Draft> }) {
  const { scope, key, operator } = form.values;
  const [search] = useDebouncedValue(key.trim(), 200);
  const { data } = useData(MapKeys, { name: field.name, search }, { keepPrevious: true });
  const counts = new Map(
    data?.profileField?.keys.map(({ value, count }) => [String(value), count]),
  );

  function changeScope(next: Scope): void {
    const staysInside = scope !== 'whole' && next !== 'whole';
    const keeps = staysInside && operatorsAt(field, next).includes(operator);
    form.setValues({ scope: next, operator: keeps ? operator : usualOperator(field, next) });
  }

  return (
    <>
      <Radio.Group
        aria-label="Part of the map"
        value={scope}
        onChange={(next) => changeScope(next as Scope)}
      >
        <Group>
          <Radio value="key" label="One key" />
          <Radio value="any" label="Any key" />
          <Radio value="whole" label="Map exists (no key needed)" />
        </Group>
      </Radio.Group>
      {scope === 'key' && holdsSkus(field.name) && (
        <ProductField
          label="Product"
          error={form.errors.key}
          value={key}
          onChange={(sku) => form.setFieldValue('key', sku)}
        />
      )}
      {scope === 'key' && !holdsSkus(field.name) && (
        <Autocomplete
          label="Key"
          placeholder="Search for a key"
          maw={400}
          data={[...counts.keys()]}
          renderOption={({ option }) => (
            <Group justify="space-between" flex={1} wrap="nowrap">
              {option.value}
              <Text size="xs" c="dimmed" flex="none">
                {formatPeople(counts.get(option.value) ?? 0)}
              </Text>
            </Group>
          )}
          {...form.getInputProps('key')}
        />
      )}
    </>
  );
}
