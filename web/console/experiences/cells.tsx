import { Group, Text } from '@mantine/core';
import { ChannelIcon } from '../integrations/channel-icon.tsx';
import { NameCell } from '../ui/data-table.tsx';
import { describe, type Summary } from './summary.ts';

export function ExperienceCell({ experience }: { experience: Summary }) {
  return (
    <Group gap="sm" wrap="nowrap">
      <ChannelIcon channel={experience.vehicle.channel} />
      <NameCell
        name={experience.name}
        to={`/experiences/${experience.id}`}
        detail={describe(experience)}
      />
    </Group>
  );
}

export function PlaceCell({ experience: { stage } }: { experience: Summary }) {
  if (!stage) return <Text c="dimmed">None</Text>;
  return (
    <NameCell
      name={stage.campaign.name}
      to={`/campaigns/${stage.campaign.id}`}
      detail={stage.name}
    />
  );
}
