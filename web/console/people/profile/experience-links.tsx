import { Anchor } from '@mantine/core';
import { Link } from 'react-router';

interface ExperienceLinksProps {
  experience: { id: string; name: string };
  asOf: string;
}

export function ExperienceLinks({ experience: { id, name }, asOf }: ExperienceLinksProps) {
  return (
    <>
      <Anchor component={Link} to={`/experiences/${id}`} underline="always">
        {name}
      </Anchor>
      {' · '}
      <Anchor component={Link} to={`/history/experience/${id}?asOf=${asOf}`} underline="always">
        As it was then
      </Anchor>
    </>
  );
}
