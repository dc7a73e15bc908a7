import { Box, Card, Group, Stack, Text, Title } from '@mantine/core';
import type { ReactNode } from 'react';

interface SectionProps {
  title: string;
  description?: ReactNode;
  actions?: ReactNode;
  /** For a table, which runs from edge to edge. */
  flush?: boolean;
  children: ReactNode;
}

/** A titled card. */
export function Section({ title, description, actions, flush, children }: SectionProps) {
  return (
    <Card component="section" padding={0}>
      <Group justify="space-between" align="flex-start" p="lg" pb={flush ? 'xs' : 'md'}>
        <Box flex="1 1 200px" style={{ overflowWrap: 'anywhere' }}>
          <Title order={2}>{title}</Title>
          {description && (
            <Text c="dimmed" mt={2}>
              {description}
            </Text>
          )}
        </Box>
        {actions && <Group gap="xs">{actions}</Group>}
      </Group>
      <Stack p={flush ? 0 : 'lg'} pt={0}>
        {children}
      </Stack>
    </Card>
  );
}
