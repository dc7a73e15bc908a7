import { Alert, Badge, Card, Group } from '@mantine/core';
import { FlaskConical } from 'lucide-react';
import { formatDateTime } from '../../format/dates.ts';
import { formatNumber, formatPercent } from '../../format/numbers.ts';
import { DataTable } from '../../ui/data-table.tsx';
import { type Broadcast, variantName } from '../broadcast.ts';
import { MEASURES } from '../words.ts';
import type { Occurrence } from './occurrence.ts';

type Score = Occurrence['scores'][number];

const rateOf = ({ sent, successes }: Score) => (sent > 0 ? successes / sent : 0);

interface TestOutcomeProps {
  broadcast: Broadcast;
  occurrence: Occurrence;
}

export function TestOutcome({ broadcast, occurrence }: TestOutcomeProps) {
  const { test, winner, scores, testEndsAt, endedAt } = occurrence;
  if (!test) return null;
  if (!winner) {
    if (endedAt || broadcast.status === 'CANCELLED') return null;
    return (
      <Alert color="gray" icon={<FlaskConical size={18} />} role="note">
        {testEndsAt
          ? `The test has gone out. Its winner is chosen on ${formatDateTime(testEndsAt)}.`
          : "The test's wait begins once its share has gone out."}
      </Alert>
    );
  }

  const measure = MEASURES[test.by].done;
  const best = Math.max(...scores.map(rateOf));
  const isTie = scores.filter((score) => rateOf(score) === best).length > 1;
  return (
    <Card padding={0}>
      <DataTable
        label="The test"
        rows={scores}
        rowKey={({ experience }) => experience.id}
        columns={[
          {
            title: 'In the test',
            cell: ({ experience: { id } }) => (
              <Group gap="xs">
                {variantName(broadcast, id)}
                {id === winner.id && (
                  <Badge color="green">{isTie ? 'Winner, as the first of a tie' : 'Winner'}</Badge>
                )}
              </Group>
            ),
          },
          { title: 'Sent to', kind: 'number', cell: ({ sent }) => formatNumber(sent) },
          { title: measure, kind: 'number', cell: ({ successes }) => formatNumber(successes) },
          {
            title: 'Rate',
            kind: 'number',
            cell: (score) => (score.sent > 0 ? formatPercent(rateOf(score)) : '–'),
          },
        ]}
      />
    </Card>
  );
}
