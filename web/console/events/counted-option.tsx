import { Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { formatCompact } from '../format/numbers.ts';

/** An option of a list, with how many events have it. */
export function CountedOption({ count, children }: { count?: number; children: ReactNode }) {
  return (
    <Group gap="xs" flex={1} miw={0} justify="space-between" wrap="nowrap">
      <span style={{ overflowWrap: 'anywhere' }}>{children}</span>
      {count !== undefined && (
        <Text span size="xs" c="dimmed" flex="none" aria-hidden>
          {formatCompact(count)}
        </Text>
      )}
    </Group>
  );
}
