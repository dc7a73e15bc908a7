import { Select, type SelectProps } from '@mantine/core';
import { useState } from 'react';
import { CountedOption } from './counted-option.tsx';
import { useSeenEvents } from './seen.ts';
import { STANDARD_EVENTS, standardWords, type Tense } from './words.ts';

interface EventSelectProps extends Omit<SelectProps, 'onChange'> {
  tense?: Tense;
  onChange(event: string): void;
}

/** An event that people have had, a standard one, or whatever name is typed. */
export function EventSelect({ value, onChange, tense = 'present', ...props }: EventSelectProps) {
  const [search, setSearch] = useState('');
  const counts = new Map(useSeenEvents().map(({ name, count }) => [name, count]));
  const optionOf = (name: string) => ({ value: name, label: standardWords(name, tense) ?? name });
  const seen = [...counts.keys()].map(optionOf);
  const unseen = STANDARD_EVENTS.filter((name) => !counts.has(name)).map(optionOf);

  const listed = [...seen, ...unseen];
  const typed = listed.some(({ label }) => label === search.trim()) ? '' : search.trim();
  const own = [...new Set([value ?? '', typed])].filter(
    (name) => name !== '' && listed.every((option) => option.value !== name),
  );

  return (
    <Select
      placeholder="Choose one, or type the name of your own"
      {...props}
      searchable
      allowDeselect={false}
      value={value || null}
      onChange={(event) => onChange(event ?? '')}
      onSearchChange={setSearch}
      data={[
        { group: 'Seen in your data', items: seen },
        { group: seen.length > 0 ? 'Not seen yet' : 'Standard events', items: unseen },
        { group: 'Your own event', items: own },
      ]}
      renderOption={({ option }) => (
        <CountedOption count={counts.get(option.value)}>{option.label}</CountedOption>
      )}
    />
  );
}
