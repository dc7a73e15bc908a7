import { Autocomplete, type AutocompleteProps, Text } from '@mantine/core';
import { useProductNames } from '../audiences/rules/product-names.ts';
import { CountedOption } from './counted-option.tsx';
import { SKU_PATH } from './event-filter.ts';
import { useSeenValues } from './seen.ts';

interface SeenValueFieldProps extends AutocompleteProps {
  event: string;
  path: string;
}

/** Any text, with the values that such events have had at the path on offer. */
export function SeenValueField({ event, path, ...props }: SeenValueFieldProps) {
  const seen = useSeenValues(event, path, props.value ?? '');
  const counts = new Map(seen.map(({ value, count }) => [value, count]));
  const nameOf = useProductNames(path === SKU_PATH ? [...counts.keys()] : []);

  return (
    <Autocomplete
      {...props}
      data={[...counts.keys()]}
      renderOption={({ option: { value } }) => (
        <CountedOption count={counts.get(value)}>
          {value}{' '}
          {path === SKU_PATH && nameOf(value) !== value && (
            <Text span size="xs" c="dimmed">
              {nameOf(value)}
            </Text>
          )}
        </CountedOption>
      )}
    />
  );
}
