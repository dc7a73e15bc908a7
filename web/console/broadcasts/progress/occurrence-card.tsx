import { Badge, ColorSwatch, Group, Progress, SimpleGrid, Text } from '@mantine/core';
import { formatDateTime, formatWeekdayAndTime } from '../../format/dates.ts';
import { formatNumber, formatPeople } from '../../format/numbers.ts';
import { Section } from '../../ui/section.tsx';
import type { Broadcast } from '../broadcast.ts';
import type { Occurrence } from './occurrence.ts';
import { TestOutcome } from './test-outcome.tsx';

const PARTS = [
  ['sent', 'Sent', 'green-5', 'The provider took them.'],
  ['unconfirmed', 'Unconfirmed', 'yellow-5', 'They may have been sent.'],
  ['failed', 'Failed', 'red-5', 'The provider refused them.'],
  ['inLine', 'In line', 'brand-5', 'They wait for their time or their turn.'],
  ['held', 'Held', 'orange-5', 'By quiet hours, a cap or the provider.'],
  ['awaitingWinner', 'Waiting for the winner', 'brand-2', 'They are outside the test.'],
  ['skipped', 'Skipped', 'gray-6', 'The Messages tab says why.'],
  ['noAddress', 'No address', 'gray-5', 'They have none on this channel.'],
  ['leftOut', 'Left out', 'gray-4', 'They opened the original, or never got it.'],
] as const;

interface OccurrenceProps {
  broadcast: Broadcast;
  occurrence: Occurrence;
}

export function OccurrenceCard({ broadcast, occurrence }: OccurrenceProps) {
  const { scheduledAt, startedAt, endedAt, reason, inAudience, noAddress } = occurrence;
  const title = formatWeekdayAndTime(scheduledAt);
  if (startedAt === null) {
    return (
      <Section title={title} actions={<Badge color="red">Skipped</Badge>}>
        <Text>Nobody got it. {reason}</Text>
      </Section>
    );
  }

  const description = [
    `The audience had ${formatPeople(inAudience ?? 0)}.`,
    !endedAt &&
      broadcast.schedule?.localTime &&
      'Each gets it when their own clock shows this time.',
    noAddress === null && 'Their messages are being queued.',
    endedAt && `It ended on ${formatDateTime(endedAt)}.`,
  ];
  return (
    <Section title={title} description={description.filter(Boolean).join(' ')}>
      <Counts occurrence={occurrence} />
      <TestOutcome broadcast={broadcast} occurrence={occurrence} />
    </Section>
  );
}

function Counts({ occurrence }: { occurrence: Occurrence }) {
  const { progress, inAudience, noAddress, leftOut } = occurrence;
  const counts = { ...progress, noAddress: noAddress ?? 0, leftOut: leftOut ?? 0 };
  const parts = PARTS.filter(([key]) => key === 'sent' || counts[key] > 0);
  const counted = parts.reduce((sum, [key]) => sum + counts[key], 0);
  const whole = Math.max(1, counted, inAudience ?? 0);

  return (
    <>
      <Progress.Root size="lg" aria-hidden>
        {parts.map(([key, , color]) => (
          <Progress.Section
            key={key}
            withAria={false}
            value={(100 * counts[key]) / whole}
            color={`var(--mantine-color-${color})`}
          />
        ))}
      </Progress.Root>
      <SimpleGrid cols={{ base: 2, md: 4 }}>
        {parts.map(([key, label, color, hint]) => (
          // biome-ignore lint/a11y/useSemanticElements: it holds figures, and no fields
          <div key={key} role="group" aria-label={label}>
            <Group gap={6} wrap="nowrap">
              <ColorSwatch
                color={`var(--mantine-color-${color})`}
                size={10}
                withShadow={false}
                flex="none"
              />
              <Text size="xs" fw={500}>
                {label}
              </Text>
            </Group>
            <Text fz={20} fw={600}>
              {formatNumber(counts[key])}
            </Text>
            <Text size="xs" c="dimmed">
              {hint}
            </Text>
          </div>
        ))}
      </SimpleGrid>
    </>
  );
}
