import { Badge } from '@mantine/core';
import { formatDateTime } from '../format/dates.ts';
import { standingOf, type Timing } from './summary.ts';

const COLORS = {
  Live: 'green',
  Failing: 'red',
  Paused: 'yellow',
  Scheduled: 'brand',
  Draft: 'gray',
  Unpublished: 'yellow',
  Ended: 'gray',
};

export function ExperienceStatus({ experience }: { experience: Timing }) {
  const standing = standingOf(experience);
  const { startDate } = experience;
  return (
    <Badge color={COLORS[standing]}>
      {standing === 'Scheduled' && startDate ? `Starts ${formatDateTime(startDate)}` : standing}
    </Badge>
  );
}
