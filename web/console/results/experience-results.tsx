import { Text } from '@mantine/core';
import { useOutletContext } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import type { Experience } from '../experiences/experience.ts';
import { Loaded } from '../ui/states.tsx';
import { countsClicks, MessageFigures, MessageResults } from './message-results.tsx';
import { usePeriod } from './period.tsx';
import { Point, Totals } from './results.ts';
import { TotalStats } from './totals.tsx';
import { Trend } from './trend.tsx';
import { VariantFigures, Variants } from './variants.tsx';

const ExperienceResultsQuery = graphql(
  `
    query ExperienceResults($id: ID!, $from: DateTime, $interval: ResultsInterval!) {
      experience(id: $id) {
        origin
        results(from: $from) { ...Totals ...MessageFigures }
        resultsSeries(from: $from, interval: $interval) { ...Point }
        stage { name variants(from: $from) { ...VariantFigures } }
      }
    }
  `,
  [Totals, MessageFigures, Point, VariantFigures],
);

export default function ExperienceResults() {
  const { id, vehicle } = useOutletContext<Experience>();
  const isRemoteMail = vehicle.mode === 'sync' && vehicle.channel === 'email';
  const isMessage = vehicle.mode === 'send' || isRemoteMail;
  const { from, interval, picker } = usePeriod();
  const query = useData(ExperienceResultsQuery, { id, from, interval }, { live: true });

  return (
    <>
      {picker}
      <Loaded query={query}>
        {({ experience }) =>
          experience && (
            <>
              {isRemoteMail && (
                <Text size="sm" c="dimmed">
                  The provider sends this mail. Everyone whom Baton put on its list counts as sent.
                </Text>
              )}
              {isMessage ? (
                <MessageResults
                  results={experience.results}
                  channel={vehicle.channel}
                  hasClicks={countsClicks({ vehicle })}
                  isTracked={experience.origin !== 'CALL'}
                />
              ) : (
                <TotalStats totals={experience.results} />
              )}
              <Trend
                key={id}
                points={experience.resultsSeries}
                interval={interval}
                isMessage={isMessage && experience.origin !== 'CALL'}
                channel={vehicle.channel}
                hasClicks={countsClicks({ vehicle })}
              />
              {experience.stage && (
                <Variants stage={experience.stage.name} variants={experience.stage.variants} />
              )}
            </>
          )
        }
      </Loaded>
    </>
  );
}
