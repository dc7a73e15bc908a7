import { Group, Select, type SelectProps, Text } from '@mantine/core';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { formatPeople } from '../format/numbers.ts';

const AudienceChoices = graphql(`
  query AudienceChoices {
    audiences(first: 1000) { nodes { id name kind size } }
  }
`);

/** Gives a function that names the audience with an id. */
export function useAudienceNames(): (id: string) => string {
  const audiences = useData(AudienceChoices).data?.audiences.nodes;
  return (id) =>
    audiences ? (audiences.find((each) => each.id === id)?.name ?? 'a deleted audience') : '…';
}

interface AudienceSelectProps extends SelectProps {
  /** The saved choice, which may be one that the list leaves out. */
  current?: { id: string; name: string } | null;
}

/** Picks an audience by name. Its value is the id. */
export function AudienceSelect({ current, ...props }: AudienceSelectProps) {
  const audiences = useData(AudienceChoices).data?.audiences.nodes ?? [];
  const sizes = new Map(audiences.map(({ id, size }) => [id, size]));
  const own = audiences.filter(({ kind }) => kind !== 'MANAGED');
  const groups = {
    'Your audiences': current && !sizes.has(current.id) ? [current, ...own] : own,
    'Ready-made': audiences.filter(({ kind }) => kind === 'MANAGED'),
  };

  return (
    <Select
      searchable
      allowDeselect={false}
      nothingFoundMessage="No audience has that name"
      data={Object.entries(groups).map(([group, members]) => ({
        group,
        items: members.map(({ id, name }) => ({ value: id, label: name })),
      }))}
      renderOption={({ option }) => (
        <Group justify="space-between" flex={1} wrap="nowrap">
          {option.label}
          <Text size="xs" c="dimmed" flex="none">
            {sizes.has(option.value) && formatPeople(sizes.get(option.value) ?? 0)}
          </Text>
        </Group>
      )}
      {...props}
    />
  );
}
