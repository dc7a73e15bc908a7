import { Button, Group, Text } from '@mantine/core';
import { use } from 'react';
import { useRemembered } from './remembered.ts';
import { IsOutdated } from './states.tsx';

interface PageInfo {
  readonly hasNextPage: boolean;
  readonly endCursor: string | null;
}

/** Outdated rows have the wrong cursor. It waits without `disabled`, which would drop the focus. */
function NextButton({ disabled, onClick }: { disabled: boolean; onClick(): void }) {
  const isOutdated = use(IsOutdated);
  return (
    <Button
      variant="default"
      size="xs"
      disabled={disabled}
      aria-disabled={isOutdated || undefined}
      onClick={isOutdated ? undefined : onClick}
    >
      Next
    </Button>
  );
}

/** Pass `after` to the query, and show `pager(pageInfo)` under its rows. Named, it survives Back. */
export function useCursor(name?: string) {
  const [cursors, setCursors] = useRemembered<(string | null)[]>(name, []);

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
        <NextButton disabled={!hasNextPage} onClick={() => setCursors([...cursors, endCursor])} />
      </Group>
    );
  }
  return { after: cursors.at(-1) ?? null, pager, reset: () => setCursors([]) };
}
