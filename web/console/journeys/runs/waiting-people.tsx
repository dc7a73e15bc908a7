import { Anchor, Group, Paper, Stack, Text } from '@mantine/core';
import { Link } from 'react-router';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatDateTime } from '../../format/dates.ts';
import { formatNumber } from '../../format/numbers.ts';
import { useCan } from '../../session/roles.tsx';
import { NamedPerson, PersonCell } from '../../ui/person-cell.tsx';
import type { Journey } from '../journey.ts';

const WaitingAtStep = graphql(
  `
    query WaitingAtStep($id: ID!, $step: ID!) {
      journey(id: $id) {
        runs(step: $step, first: 3) { nodes { id profile { ...NamedPerson } trigger { key } steps { until } } }
      }
    }
  `,
  [NamedPerson],
);

/** The latest few who are at a step now. */
export function WaitingPeople({
  journey: { id, counts },
  step,
}: {
  journey: Journey;
  step: string;
}) {
  const waiting = counts.steps.find((each) => each.id === step)?.waiting ?? 0;
  const enabled = useCan('seePeople') && waiting > 0;
  const { data } = useData(WaitingAtStep, { id, step }, { enabled, live: true });
  if (waiting === 0) return null;

  return (
    <Paper bg="var(--baton-well)" p="sm" role="group" aria-label="Waiting here">
      <Stack gap={4}>
        <Group justify="space-between">
          <Text fw={600}>{formatNumber(waiting)} waiting here</Text>
          <Anchor component={Link} to={`people?step=${step}`} underline="always">
            See all
          </Anchor>
        </Group>
        {data?.journey?.runs.nodes.map((run) => {
          const until = run.steps.at(-1)?.until;
          return (
            <Group key={run.id} justify="space-between" gap={0}>
              <PersonCell person={run.profile} />
              <Text size="xs" c="dimmed">
                {[run.trigger.key, until && `until ${formatDateTime(until)}`]
                  .filter(Boolean)
                  .join(', ')}
              </Text>
            </Group>
          );
        })}
      </Stack>
    </Paper>
  );
}
