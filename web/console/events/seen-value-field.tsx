import { Autocomplete, type AutocompleteProps, Text } from '@mantine/core';
import { type ComponentProps, useState } from 'react';
import { useProductNames } from '../audiences/rules/product-names.ts';
import { ListField } from '../forms/list-field.tsx';
import { CountedOption } from './counted-option.tsx';
import { SKU_PATH } from './event-filter.ts';
import { useSeenValues } from './seen.ts';

interface Place {
  event: string;
  path: string;
}

/** The values that such events have had at the path, as a field's options. */
function useSeenOptions({ event, path }: Place, typed: string) {
  const seen = useSeenValues(event, path, typed);
  const counts = new Map(seen.map(({ value, count }) => [value, count]));
  const nameOf = useProductNames(path === SKU_PATH ? [...counts.keys()] : []);

  return {
    data: [...counts.keys()],
    renderOption: ({ option: { value } }: { option: { value: string } }) => (
      <CountedOption count={counts.get(value)}>
        {value}{' '}
        {path === SKU_PATH && nameOf(value) !== value && (
          <Text span size="xs" c="dimmed">
            {nameOf(value)}
          </Text>
        )}
      </CountedOption>
    ),
  };
}

export function SeenValueField({ event, path, ...props }: AutocompleteProps & Place) {
  return <Autocomplete {...props} {...useSeenOptions({ event, path }, props.value ?? '')} />;
}

export function SeenListField({ event, path, ...props }: ComponentProps<typeof ListField> & Place) {
  const [typed, setTyped] = useState('');
  return (
    <ListField {...props} {...useSeenOptions({ event, path }, typed)} onSearchChange={setTyped} />
  );
}
