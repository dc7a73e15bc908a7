import { Select, type SelectProps } from '@mantine/core';
import { useState } from 'react';
import { ATTRIBUTES } from '../../../../src/domain/activity/schema.ts';
import { humanize } from '../../format/words.ts';

const LINE_TOTAL = 'item.value * item.quantity';

const STANDARD = new Map([
  ['timestamp', 'Time of the event'],
  ['name', 'Name of the event'],
  [LINE_TOTAL, 'Item value times quantity'],
  ...[...ATTRIBUTES.keys()].map((path) => [path, humanize(path)] as const),
]);

export const isStandard = (path: string) => STANDARD.has(path) && ATTRIBUTES.get(path) !== 'any';

/** A detail of an event: one of the standard schema's, or whatever is typed. */
export function AttributeSelect({
  value,
  onChange,
  takesProducts = false,
  ...props
}: Omit<SelectProps, 'onChange'> & { onChange(path: string): void; takesProducts?: boolean }) {
  const [search, setSearch] = useState('');
  const isOwn = (text: string) =>
    text !== '' && !STANDARD.has(text) && ![...STANDARD.values()].includes(text);
  const own = [...new Set([value ?? '', search.trim()])].filter(isOwn);

  return (
    <Select
      {...props}
      searchable
      clearable
      value={value || null}
      onChange={(path) => onChange(path ?? '')}
      onSearchChange={setSearch}
      data={[
        ...[...STANDARD]
          .filter(([path]) => takesProducts || path !== LINE_TOTAL)
          .map(([path, label]) => ({ value: path, label })),
        { group: 'Your own property', items: own },
      ]}
    />
  );
}
