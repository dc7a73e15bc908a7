import { Badge } from '@mantine/core';
import { formatDateTime } from '../format/dates.ts';
import { standingOf, type Timing } from './summary.ts';

export const STANDING_COLORS = {
  Live: 'green',
  'On demand': 'green',
  Failing: 'red',
  'Reaches nobody': 'red',
  'Needs a look': 'yellow',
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
    <Badge color={STANDING_COLORS[standing]}>
      {standing === 'Scheduled' && startDate ? `Starts ${formatDateTime(startDate)}` : standing}
    </Badge>
  );
}
