import { Badge, Button, Stack, Text } from '@mantine/core';
import { Link } from 'react-router';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { formatNumber, formatPeople, formatPercent } from '../format/numbers.ts';
import { Can } from '../session/roles.tsx';
import { Section } from '../ui/section.tsx';
import { Bar } from './bar.tsx';

export const LiftFigures = graphql(`
  fragment LiftFigures on Lift {
    verdict confidence
    served { people conversionRate }
    holdout { people conversionRate }
    difference { value low high }
    extraConversions { value low high }
  }
`);

type Figures = ResultOf<typeof LiftFigures>;

const VERDICTS = {
  BETTER: {
    label: 'It works',
    color: 'green',
    text: 'People who get the campaign convert more often than those who are held out.',
  },
  WORSE: {
    label: 'It does harm',
    color: 'red',
    text: 'People who get the campaign convert less often than those who are held out.',
  },
  UNCLEAR: {
    label: 'No clear difference',
    color: 'gray',
    text: 'The difference so far could be chance.',
  },
  TOO_EARLY: {
    label: 'Too early to tell',
    color: 'yellow',
    text: 'There are too few people or conversions to compare the groups yet.',
  },
  NO_HOLDOUT: {
    label: 'Not measured',
    color: 'gray',
    text: 'Hold out a share of people in the campaign’s settings, to see how many would have converted anyway.',
  },
  NO_CONVERSION_AUDIENCE: {
    label: 'Not measured',
    color: 'gray',
    text: 'Give the campaign a goal, or its first stage an audience that people convert by joining, so that those who are held out can convert too.',
  },
};

const points = (share: number) => `${share > 0 ? '+' : ''}${(share * 100).toFixed(1)}`;
const whole = (count: number) => formatNumber(Math.round(count) || 0);

/** Where the words for a campaign do not fit. */
const OF_A_JOURNEY: Partial<Record<Figures['verdict'], string>> = {
  BETTER: 'People who get the journey reach its goal more often than those who are held out.',
  WORSE: 'People who get the journey reach its goal less often than those who are held out.',
  NO_HOLDOUT:
    'Hold out a share of people in the journey’s trigger, to see how many would have reached its goal anyway.',
  NO_CONVERSION_AUDIENCE:
    'Give the journey a goal in its trigger, so that those who are held out can convert too.',
};

export function Lift({ lift, isOfJourney }: { lift: Figures; isOfJourney?: boolean }) {
  const { verdict, served, holdout } = lift;
  const { label, color } = VERDICTS[verdict];
  const text = (isOfJourney && OF_A_JOURNEY[verdict]) || VERDICTS[verdict].text;
  const scale = Math.max(served.conversionRate, holdout.conversionRate) || 1;
  const isMeasured = verdict !== 'NO_HOLDOUT' && verdict !== 'NO_CONVERSION_AUDIENCE';

  return (
    <Section title="Lift" description={text} actions={<Badge color={color}>{label}</Badge>}>
      {verdict === 'NO_HOLDOUT' && !isOfJourney && (
        <Can>
          <Button component={Link} to="../settings" variant="default" w="fit-content">
            Set a holdout
          </Button>
        </Can>
      )}
      {isMeasured && (
        <Stack gap={6}>
          <Bar
            label="Served"
            share={served.conversionRate / scale}
            value={formatPercent(served.conversionRate)}
            color="green.5"
          />
          <Bar
            label="Held out"
            share={holdout.conversionRate / scale}
            value={formatPercent(holdout.conversionRate)}
            color="gray.5"
          />
          <Text size="xs" c="dimmed">
            Conversion rates of {formatPeople(served.people)} served and{' '}
            {formatNumber(holdout.people)} held out.
          </Text>
        </Stack>
      )}
      {isMeasured && verdict !== 'TOO_EARLY' && <Interval lift={lift} />}
    </Section>
  );
}

function Interval({
  lift: { difference, extraConversions: extra, confidence },
}: {
  lift: Figures;
}) {
  if (!difference || !extra) return null;
  return (
    <div>
      <Text fz={24} fw={600} lts="-0.02em">
        {points(difference.value)} points
      </Text>
      <Text c="dimmed">
        With {formatPercent(confidence)} confidence, the true difference lies between{' '}
        {points(difference.low)} and {points(difference.high)} points, or {whole(extra.low)} to{' '}
        {whole(extra.high)} extra conversions.
      </Text>
    </div>
  );
}
