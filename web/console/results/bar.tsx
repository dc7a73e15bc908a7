import { Group, Progress, Text } from '@mantine/core';

interface BarProps {
  label: string;
  /** From 0 to 1. */
  share: number;
  value: string;
  color?: string;
}

/** One row of a horizontal bar chart. */
export function Bar({ label, share, value, color = 'brand.5' }: BarProps) {
  return (
    <Group gap="sm" wrap="nowrap">
      <Text c="dimmed" size="xs" w={64}>
        {label}
      </Text>
      <Progress
        aria-label={label}
        flex={1}
        size={16}
        radius="sm"
        color={color}
        value={100 * share}
      />
      <Text fw={500} w={56} ta="right">
        {value}
      </Text>
    </Group>
  );
}
