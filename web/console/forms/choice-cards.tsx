import { Group, Radio, type RadioGroupProps, SimpleGrid, Text } from '@mantine/core';

export interface Choice {
  readonly label: string;
  readonly description: string;
}

interface ChoiceCardsProps extends Omit<RadioGroupProps, 'children'> {
  choices: Readonly<Record<string, Choice>>;
  columns?: number;
}

/** One of a few choices that each need a sentence. */
export function ChoiceCards({ choices, columns = 2, ...props }: ChoiceCardsProps) {
  return (
    <Radio.Group {...props}>
      <SimpleGrid cols={{ base: 1, sm: columns }} spacing="xs">
        {Object.entries(choices).map(([value, { label, description }]) => (
          <Radio.Card key={value} value={value} p="sm" display="flex">
            <Group wrap="nowrap" align="flex-start" gap="sm">
              <Radio.Indicator size="xs" mt={2} />
              <div>
                <Text fw={500}>{label}</Text>
                <Text size="xs" c="dimmed">
                  {description}
                </Text>
              </div>
            </Group>
          </Radio.Card>
        ))}
      </SimpleGrid>
    </Radio.Group>
  );
}
