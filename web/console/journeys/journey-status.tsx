import { Badge, Group } from '@mantine/core';
import { isRunning, type Summary } from './journey.ts';

const STATUSES = {
  DRAFT: { label: 'Draft', color: 'gray' },
  LIVE: { label: 'Live', color: 'green' },
  PAUSED: { label: 'Paused', color: 'yellow' },
  STOPPED: { label: 'Stopped', color: 'gray' },
};

const TROUBLES = {
  FAILING: { label: 'Failing', color: 'red' },
  PAUSED: { label: 'Held up', color: 'yellow' },
};

export function JourneyStatus({ journey }: { journey: Summary }) {
  const { status, trouble, hasUnpublishedChanges } = journey;
  const { label, color } =
    trouble && status === 'LIVE' ? TROUBLES[trouble.status] : STATUSES[status];

  return (
    <Group gap={6}>
      <Badge color={color}>{label}</Badge>
      {isRunning(journey) && hasUnpublishedChanges && <Badge>Unpublished changes</Badge>}
    </Group>
  );
}
