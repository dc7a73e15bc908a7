import { Select } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { UserRound } from 'lucide-react';
import { useState } from 'react';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { useCan } from '../../session/roles.tsx';
import { NamedPerson, nameOf } from '../../ui/person-cell.tsx';

const PersonChoices = graphql(
  `query PersonChoices($search: String) { profiles(search: $search, first: 8) { nodes { ...NamedPerson } } }`,
  [NamedPerson],
);

export interface PickedPerson {
  readonly value: string;
  readonly label: string;
}

export const identityOf = (person: PickedPerson | null) =>
  person && { key: 'id', value: person.value };

interface PersonPickerProps {
  person: PickedPerson | null;
  placeholder?: string;
  onChange(person: PickedPerson | null): void;
}

export function PersonPicker({
  person,
  placeholder = 'As a new visitor',
  onChange,
}: PersonPickerProps) {
  const [typed, setTyped] = useState('');
  const [search] = useDebouncedValue(typed === person?.label ? '' : typed.trim(), 200);
  const enabled = useCan('seePeople');
  const found =
    useData(PersonChoices, { search: search || null }, { enabled, keepPrevious: true }).data
      ?.profiles.nodes ?? [];
  const others = found
    .filter(({ id }) => id !== person?.value)
    .map((each) => ({ value: each.id, label: nameOf(each) }));

  if (!enabled) return null;
  return (
    <Select
      aria-label="Preview as"
      placeholder={placeholder}
      size="xs"
      w={190}
      leftSection={<UserRound size={14} />}
      searchable
      clearable
      nothingFoundMessage="Nobody was found"
      filter={({ options }) => options}
      data={person ? [person, ...others] : others}
      value={person?.value ?? null}
      onSearchChange={setTyped}
      onChange={(value, option) => onChange(value ? option : null)}
    />
  );
}
