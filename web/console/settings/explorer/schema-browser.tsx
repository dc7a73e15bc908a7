import { Anchor, Box, Code, Select, Stack, Text } from '@mantine/core';
import {
  type GraphQLArgument,
  type GraphQLNamedType,
  type GraphQLSchema,
  type GraphQLType,
  getNamedType,
  isEnumType,
} from 'graphql';
import { useState } from 'react';
import { Section } from '../../ui/section.tsx';

interface Member {
  readonly name: string;
  readonly description?: string | null;
  readonly type?: GraphQLType;
  readonly args?: readonly GraphQLArgument[];
}

function membersOf(type?: GraphQLNamedType | null): readonly Member[] {
  if (isEnumType(type)) return type.getValues();
  return type && 'getFields' in type ? Object.values(type.getFields()) : [];
}

export function SchemaBrowser({ schema }: { schema: GraphQLSchema }) {
  const [name, setName] = useState('Query');
  const type = schema.getType(name);
  const names = Object.keys(schema.getTypeMap()).filter((each) => !each.startsWith('__'));

  const describe = (member: Member) => (
    <div key={member.name}>
      <Code fw={600}>{member.name}</Code>{' '}
      {member.type && (
        <Anchor
          component="button"
          fz="xs"
          onClick={() => setName(getNamedType(member.type)?.name ?? name)}
          py={4}
        >
          {String(member.type)}
        </Anchor>
      )}
      <Text size="xs" c="dimmed">
        {member.description}
      </Text>
      <Box pl="md">{member.args?.map(describe)}</Box>
    </div>
  );

  return (
    <Section title="Reference" description={type?.description}>
      <Select
        aria-label="Type"
        searchable
        allowDeselect={false}
        data={names.toSorted()}
        value={name}
        onChange={(chosen) => setName(chosen ?? name)}
      />
      <Stack key={name} gap="sm" mah={640} tabIndex={0} style={{ overflowY: 'auto' }}>
        {membersOf(type).map(describe)}
      </Stack>
    </Section>
  );
}
