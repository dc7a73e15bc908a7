import { Group, Progress, Stack, Text } from '@mantine/core';

interface LabelledBarProps {
  label: string;
  /** From 0 to 1. */
  share: number;
  value: string;
}

/** One row of a horizontal bar chart, whose label may be long. */
export function LabelledBar({ label, share, value }: LabelledBarProps) {
  return (
    <Stack gap={4}>
      <Group justify="space-between" wrap="nowrap">
        <Text fw={500} truncate>
          {label}
        </Text>
        <Text c="dimmed" flex="none">
          {value}
        </Text>
      </Group>
      <Progress aria-label={label} size={24} radius="sm" color="brand.5" value={100 * share} />
    </Stack>
  );
}
