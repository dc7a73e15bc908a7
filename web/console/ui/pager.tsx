import { Button, Group, Text } from '@mantine/core';
import { useState } from 'react';

interface PageInfo {
  readonly hasNextPage: boolean;
  readonly endCursor: string | null;
}

/** Pass `after` to the query, and show `pager(pageInfo)` under its rows. */
export function useCursor() {
  const [cursors, setCursors] = useState<(string | null)[]>([]);

  function pager({ hasNextPage, endCursor }: PageInfo, total?: string) {
    if (!hasNextPage && cursors.length === 0) return null;
    return (
      <Group justify="flex-end" gap="xs" px="lg" pb="md">
        <Text c="dimmed" mr="auto">
          {total}
        </Text>
        <Button
          variant="default"
          size="xs"
          disabled={cursors.length === 0}
          onClick={() => setCursors(cursors.slice(0, -1))}
        >
          Previous
        </Button>
        <Button
          variant="default"
          size="xs"
          disabled={!hasNextPage}
          onClick={() => setCursors([...cursors, endCursor])}
        >
          Next
        </Button>
      </Group>
    );
  }
  return { after: cursors.at(-1) ?? null, pager, reset: () => setCursors([]) };
}
