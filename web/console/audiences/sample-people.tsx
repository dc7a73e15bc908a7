import { Anchor, Avatar, Group, Stack, Text } from '@mantine/core';
import type { ResultOf } from '../api/graphql.ts';
import { PEOPLE_HIDDEN } from '../session/personal-data.tsx';
import { useCan } from '../session/roles.tsx';
import { type NamedPerson, nameOf } from '../ui/person-cell.tsx';

type Person = ResultOf<typeof NamedPerson>;

function detailOf(person: Person): string {
  const { email, city } = person.fields as Record<string, string | undefined>;
  return [email, city].filter((part) => part && part !== nameOf(person)).join(' · ');
}

/** Each opens in a new tab, so that the work on this one stays. */
export function SamplePeople({ people }: { people: readonly Person[] }) {
  if (!useCan('seePeople')) return <Text c="dimmed">{PEOPLE_HIDDEN}</Text>;
  if (people.length === 0) return <Text c="dimmed">Nobody matches.</Text>;

  return (
    <Stack gap="xs">
      {people.map((person) => (
        <Group key={person.id} gap="sm" wrap="nowrap">
          <Avatar name={nameOf(person)} color="brand" size={30} aria-hidden />
          <Stack gap={0} miw={0}>
            <Anchor href={`/people/${person.id}`} target="_blank" c="inherit" fw={500} truncate>
              {nameOf(person)}
            </Anchor>
            <Text size="xs" c="dimmed" truncate>
              {detailOf(person)}
            </Text>
          </Stack>
        </Group>
      ))}
    </Stack>
  );
}
