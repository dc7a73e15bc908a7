import { Accordion, Anchor, Group, Text } from '@mantine/core';
import { Link } from 'react-router';
import { ReachCard } from '../../experiences/publish/reach.tsx';
import { formatNumber } from '../../format/numbers.ts';
import { PEOPLE_HIDDEN } from '../../session/personal-data.tsx';
import { useCan } from '../../session/roles.tsx';
import { nameOf } from '../../ui/person-cell.tsx';
import { type Review, reachableIn } from './review.ts';

const STANDINGS = {
  REACHABLE: 'Will get it',
  NO_CONSENT: 'Will not: opted out, paused, bounced or not opted in',
  NO_ADDRESS: 'Will not: no address on this channel',
  LEFT_OUT: 'Will not: opened the original, or never got it',
};

/** Who will get it and who will not, each with examples. */
export function Recipients({ review }: { review: Review }) {
  const seesPeople = useCan('seePeople');
  const groups = review.reach.filter(({ count }) => count > 0);
  const total = groups.reduce((sum, { count }) => sum + count, 0);
  const note = [
    `of the ${formatNumber(total)} in “${review.audience.name}” can get it.`,
    review.schedule && 'That is as of now: the audience is read again when the sending begins.',
    'Quiet hours and caps may hold some messages back.',
  ];

  return (
    <ReachCard count={reachableIn(review)} note={note.filter(Boolean).join(' ')}>
      <Accordion mt="xs" mx="-md" mb="-md" multiple styles={{ item: { borderBottom: 0 } }}>
        {groups.map(({ standing, count, examples }) => (
          <Accordion.Item key={standing} value={standing}>
            <Accordion.Control styles={{ label: { paddingBlock: 8 } }}>
              <Group justify="space-between" wrap="nowrap" pr="sm">
                <Text>{STANDINGS[standing]}</Text>
                <Text fw={500}>{formatNumber(count)}</Text>
              </Group>
            </Accordion.Control>
            <Accordion.Panel>
              <Group gap="4px var(--mantine-spacing-md)" fz="sm">
                {examples.map((person) => (
                  <Anchor
                    key={person.id}
                    component={Link}
                    to={`/people/${person.id}`}
                    target="_blank"
                  >
                    {nameOf(person)}
                  </Anchor>
                ))}
                {count > examples.length && (
                  <Text c="dimmed">
                    {seesPeople
                      ? `and ${formatNumber(count - examples.length)} more`
                      : PEOPLE_HIDDEN}
                  </Text>
                )}
              </Group>
            </Accordion.Panel>
          </Accordion.Item>
        ))}
      </Accordion>
    </ReachCard>
  );
}
