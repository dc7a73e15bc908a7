import { Anchor } from '@mantine/core';
import { Link } from 'react-router';

interface ExperienceLinksProps {
  experience: { id: string; name: string; journey: { id: string } | null };
  asOf: string;
}

export function ExperienceLinks({ experience: { id, name, journey }, asOf }: ExperienceLinksProps) {
  const path = journey ? `/journeys/${journey.id}` : `/experiences/${id}`;
  return (
    <>
      <Anchor component={Link} to={path} underline="always">
        {name}
      </Anchor>
      {' · '}
      <Anchor component={Link} to={`/history/experience/${id}?asOf=${asOf}`} underline="always">
        As it was then
      </Anchor>
    </>
  );
}
