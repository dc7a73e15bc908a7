import { Badge } from '@mantine/core';
import { STANDING_COLORS } from '../experiences/experience-status.tsx';
import { standingOf, type Timing } from '../experiences/summary.ts';

interface Standings {
  readonly warnings: Timing['warnings'];
  readonly stages: readonly { id: string; experiences: readonly Omit<Timing, 'warnings'>[] }[];
}

/** A campaign is as live as its liveliest experience, unless one of them is in trouble. */
function standingOfCampaign({ warnings, stages }: Standings) {
  const standings = stages.flatMap((stage) => {
    const elsewhere = stages.filter((other) => other !== stage).map((other) => other.id);
    const here = warnings.filter(({ subject }) => !elsewhere.includes(subject.id));
    return stage.experiences.map((each) => standingOf({ ...each, warnings: here }));
  });
  const first = (...wanted: typeof standings) => wanted.find((each) => standings.includes(each));

  const lively = first('Needs a look', 'Live', 'Scheduled');
  const blocked = first('Reaches nobody');
  const still = standings.every((each) => each === 'Draft') ? 'Draft' : 'Stopped';
  return (
    first('Failing', 'Paused') ??
    (blocked && lively ? 'Needs a look' : (blocked ?? lively ?? still))
  );
}

export function CampaignStatus({ campaign }: { campaign: Standings }) {
  const standing = standingOfCampaign(campaign);
  return (
    <Badge color={standing === 'Stopped' ? 'gray' : STANDING_COLORS[standing]} flex="none">
      {standing}
    </Badge>
  );
}
