import { ColorSwatch, Group, getThemeColor, Text, useMantineTheme } from '@mantine/core';

interface Series {
  readonly name: string;
  readonly label: string;
  readonly color: string;
}

/** Outside the chart, so that many long labels wrap and take none of its height. */
export function Legend({ series }: { series: readonly Series[] }) {
  const theme = useMantineTheme();
  if (series.length < 2) return null;

  return (
    <Group gap="md" justify="center" style={{ rowGap: 4 }}>
      {series.map(({ name, label, color }) => (
        <Group key={name} gap={6} wrap="nowrap" maw={240}>
          <ColorSwatch color={getThemeColor(color, theme)} size={10} withShadow={false} />
          <Text size="xs" truncate>
            {label}
          </Text>
        </Group>
      ))}
    </Group>
  );
}
