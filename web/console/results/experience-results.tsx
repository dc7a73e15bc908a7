import { useOutletContext } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import type { Experience } from '../experiences/experience.ts';
import { Loaded } from '../ui/states.tsx';
import { usePeriod } from './period.tsx';
import { Point, Totals } from './results.ts';
import { TotalStats } from './totals.tsx';
import { Trend } from './trend.tsx';
import { VariantFigures, Variants } from './variants.tsx';

const ExperienceResultsQuery = graphql(
  `
    query ExperienceResults($id: ID!, $from: DateTime, $interval: ResultsInterval!) {
      experience(id: $id) {
        results(from: $from) { ...Totals }
        resultsSeries(from: $from, interval: $interval) { ...Point }
        stage { name variants(from: $from) { ...VariantFigures } }
      }
    }
  `,
  [Totals, Point, VariantFigures],
);

export default function ExperienceResults() {
  const { id } = useOutletContext<Experience>();
  const { from, interval, picker } = usePeriod();
  const query = useData(ExperienceResultsQuery, { id, from, interval }, { live: true });

  return (
    <>
      {picker}
      <Loaded query={query}>
        {({ experience }) =>
          experience && (
            <>
              <TotalStats totals={experience.results} />
              <Trend points={experience.resultsSeries} interval={interval} />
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
