import { Box, Card, Group, Text } from '@mantine/core';
import { ExperienceItems } from '../../experiences/experience-items.tsx';
import { ExperienceStatus } from '../../experiences/experience-status.tsx';
import { PublishButton } from '../../experiences/publish/publish-button.tsx';
import { describe, type Summary } from '../../experiences/summary.ts';
import { formatNumber } from '../../format/numbers.ts';
import { ChannelIcon } from '../../integrations/channel-icon.tsx';
import { formatRate } from '../../results/results.ts';
import { Can } from '../../session/roles.tsx';
import { ActionsMenu } from '../../ui/actions-menu.tsx';
import { NameCell } from '../../ui/data-table.tsx';
import { useDragItem } from '../../ui/drag.tsx';
import { MoveItems } from '../../ui/move-items.tsx';
import type { Stage } from '../campaign.ts';

interface ExperienceCardProps {
  experience: Stage['experiences'][number];
  among: readonly Summary[];
  onMove(id: string, targetId: string): void;
}

export function ExperienceCard({ experience, among, onMove }: ExperienceCardProps) {
  const { id, name, vehicle, status, results, trouble } = experience;
  const { props, handle } = useDragItem(experience, 'experience');

  return (
    <Card component="article" aria-label={name} padding="sm" {...props}>
      <Group gap="xs" wrap="nowrap" align="flex-start">
        <ChannelIcon channel={vehicle.channel} size={36} />
        <Box flex={1}>
          <NameCell name={name} to={`/experiences/${id}`} detail={describe(experience)} />
        </Box>
        <Can to="draft">
          <Group gap={0} wrap="nowrap">
            {handle}
            <ActionsMenu of={name}>
              <MoveItems id={id} among={among} onMove={onMove} />
              <ExperienceItems experience={experience} />
            </ActionsMenu>
          </Group>
        </Can>
      </Group>
      <Group justify="space-between" mt="xs" gap="xs">
        <ExperienceStatus experience={experience} />
        {results.reached > 0 && (
          <Text size="xs" c="dimmed" ml="auto">
            {formatRate(results)} of {formatNumber(results.reached)} converted
          </Text>
        )}
        {status !== 'PUBLISHED' && (
          <PublishButton experience={experience} size="compact-xs" variant="light" />
        )}
      </Group>
      {trouble && (
        <Text size="xs" c="dimmed" mt="xs">
          {trouble.reason}
        </Text>
      )}
    </Card>
  );
}
