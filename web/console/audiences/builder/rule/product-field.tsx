import { type ComboboxItem, MultiSelect, Select, Text } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { type ReactNode, useState } from 'react';
import { useData } from '../../../api/data.ts';
import { Products } from '../../../start/products/product.ts';
import { useProductNames } from '../../rules/product-names.ts';

interface Props<Value> {
  label: string;
  flex?: string;
  value: Value;
  error?: ReactNode;
  onChange(value: Value): void;
}

/** The catalogue's products that fit what is typed. That is offered as a SKU too, since events may name others. */
function useChoices(picked: readonly string[]) {
  const [typed, setTyped] = useState('');
  const nameOf = useProductNames(picked);
  const text = picked.some((sku) => nameOf(sku) === typed) ? '' : typed.trim();
  const [search] = useDebouncedValue(text, 200);
  const found = useData(Products, { search }, { keepPrevious: true }).data?.products.nodes ?? [];

  const labels = new Map(found.map(({ sku, name }) => [sku, name ?? sku]));
  if (text && !labels.has(text)) labels.set(text, text);
  const offered = new Set(labels.keys());
  for (const sku of picked) if (!labels.has(sku)) labels.set(sku, nameOf(sku));

  return {
    searchable: true,
    placeholder: 'Search by name, or type a SKU',
    data: [...labels].map(([value, label]) => ({ value, label })),
    searchValue: typed,
    onSearchChange: setTyped,
    filter: ({ options }: { options: unknown[] }) =>
      (options as ComboboxItem[]).filter(({ value }) => offered.has(value)),
    renderOption: ({ option: { value, label } }: { option: ComboboxItem }) => (
      <span>
        {found.some(({ sku }) => sku === value) ? label : `Use the SKU “${value}”`}{' '}
        <Text span size="xs" c="dimmed">
          {label !== value && value}
        </Text>
      </span>
    ),
  };
}

export function ProductField({ value, onChange, ...props }: Props<string>) {
  return (
    <Select
      {...props}
      {...useChoices(value ? [value] : [])}
      allowDeselect={false}
      value={value || null}
      onChange={(sku) => onChange(sku ?? '')}
    />
  );
}

export function ProductsField(props: Props<string[]>) {
  const { value, onChange } = props;
  return (
    <MultiSelect
      {...props}
      {...useChoices(value)}
      description="You can also paste SKUs, one to a line."
      hidePickedOptions
      onPaste={(event) => {
        const lines = event.clipboardData.getData('text').split('\n');
        const skus = lines.map((line) => line.trim()).filter(Boolean);
        if (skus.length < 2) return;
        event.preventDefault();
        onChange([...value, ...skus]);
      }}
    />
  );
}
