import { Select, type SelectProps } from '@mantine/core';
import { useState } from 'react';
import { ATTRIBUTES } from '../../../../src/domain/activity/schema.ts';
import { humanize } from '../../format/words.ts';

const STANDARD = new Map([
  ['timestamp', 'Time of the event'],
  ['name', 'Name of the event'],
  ...[...ATTRIBUTES.keys()].map((path) => [path, humanize(path)] as const),
]);

export const isStandard = (path: string) => STANDARD.has(path) && ATTRIBUTES.get(path) !== 'any';

/** A detail of an event: one of the standard schema's, or whatever is typed. */
export function AttributeSelect({
  value,
  onChange,
  ...props
}: Omit<SelectProps, 'onChange'> & { onChange(path: string): void }) {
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
        ...[...STANDARD].map(([path, label]) => ({ value: path, label })),
        { group: 'Your own property', items: own },
      ]}
    />
  );
}
