import { MultiSelect, type MultiSelectProps } from '@mantine/core';
import { useData } from '../api/data.ts';
import { Groups } from './audience.ts';

/** Picks custom groups. Its value is their ids. */
export function GroupSelect(props: MultiSelectProps) {
  const groups = useData(Groups).data?.audienceGroups.filter(({ builtIn }) => !builtIn) ?? [];

  return (
    <MultiSelect
      label="Groups"
      searchable
      nothingFoundMessage="No such group. Groups are made beside the list of audiences."
      data={groups.map(({ id, name }) => ({ value: id, label: name }))}
      {...props}
    />
  );
}
