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
  seenPaths = [],
  ...props
}: Omit<SelectProps, 'onChange'> & {
  onChange(path: string): void;
  takesProducts?: boolean;
  /** The paths that the events in question have had, which go first. */
  seenPaths?: readonly string[];
}) {
  const [search, setSearch] = useState('');
  const isOwn = (text: string) =>
    text !== '' && !STANDARD.has(text) && ![...STANDARD.values()].includes(text);
  const seen = seenPaths.map((path) => ({
    value: path,
    label: STANDARD.get(path) ?? humanize(path),
  }));
  const standard = [...STANDARD]
    .filter(([path]) => (takesProducts || path !== LINE_TOTAL) && !seenPaths.includes(path))
    .map(([path, label]) => ({ value: path, label }));
  const typed = seen.some(({ label }) => label === search.trim()) ? '' : search.trim();
  const own = [...new Set([value ?? '', typed])].filter(
    (text) => isOwn(text) && !seenPaths.includes(text),
  );

  return (
    <Select
      {...props}
      searchable
      clearable
      value={value || null}
      onChange={(path) => onChange(path ?? '')}
      onSearchChange={setSearch}
      data={[
        { group: 'Seen in your data', items: seen },
        ...(seen.length > 0 ? [{ group: 'Other details', items: standard }] : standard),
        { group: 'Your own property', items: own },
      ]}
    />
  );
}
