import { Group, Stack, Text } from '@mantine/core';
import { ArrowDown } from 'lucide-react';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { formatNumber, formatPeople } from '../format/numbers.ts';
import { Section } from '../ui/section.tsx';
import { Bar } from './bar.tsx';
import { formatRate } from './results.ts';

export const Step = graphql(`
  fragment Step on FunnelStep { stage { id name } reached converted conversionRate continued }
`);

export function Funnel({ steps }: { steps: readonly ResultOf<typeof Step>[] }) {
  const most = Math.max(1, ...steps.map(({ reached }) => reached));

  return (
    <Section
      title="Funnel"
      description="How many people each stage reached, and how many of them converted."
    >
      {steps.map((step, index) => (
        <Stack key={step.stage.id} gap={6} role="group" aria-label={step.stage.name}>
          <Group justify="space-between">
            <Text fw={500}>
              {index + 1}. {step.stage.name}
            </Text>
            <Text c="dimmed">{step.reached > 0 && `${formatRate(step)} convert`}</Text>
          </Group>
          <Bar label="Reached" share={step.reached / most} value={formatNumber(step.reached)} />
          <Bar
            label="Converted"
            share={step.converted / most}
            value={formatNumber(step.converted)}
            color="green.5"
          />
          {step.continued !== null && (
            <Group gap={6} c="dimmed" fz="xs" mt={4}>
              <ArrowDown size={14} /> {formatPeople(step.continued)} went on to the next stage
            </Group>
          )}
        </Stack>
      ))}
    </Section>
  );
}
