import { Box, Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';

interface RowProps {
  icon: ReactNode;
  title: string;
  detail: string;
  action?: ReactNode;
}

/** Something to do. On a phone, its button goes under it. */
export function Row({ icon, title, detail, action }: RowProps) {
  return (
    <Group role="group" aria-label={title} gap="sm" wrap="nowrap" align="flex-start">
      {icon}
      <Group flex={1} gap="xs" miw={0}>
        <Box flex="1 1 260px" miw={0} style={{ overflowWrap: 'anywhere' }}>
          <Text fw={500}>{title}</Text>
          <Text c="dimmed" lineClamp={4}>
            {detail}
          </Text>
        </Box>
        {action}
      </Group>
    </Group>
  );
}
