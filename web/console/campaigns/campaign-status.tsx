import { Badge } from '@mantine/core';
import { standingOf, type Timing } from '../experiences/summary.ts';

/** A campaign is as live as its liveliest experience, unless one of them is held up. */
export function CampaignStatus({ stages }: { stages: readonly { experiences: Timing[] }[] }) {
  const standings = stages.flatMap(({ experiences }) => experiences.map(standingOf));
  if (standings.includes('Failing')) return <Badge color="red">Failing</Badge>;
  if (standings.includes('Paused')) return <Badge color="yellow">Paused</Badge>;
  if (standings.includes('Live')) return <Badge color="green">Live</Badge>;
  if (standings.includes('Scheduled')) return <Badge>Scheduled</Badge>;
  return (
    <Badge color="gray">{standings.every((each) => each === 'Draft') ? 'Draft' : 'Stopped'}</Badge>
  );
}
