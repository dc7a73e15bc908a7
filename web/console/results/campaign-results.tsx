import { SimpleGrid } from '@mantine/core';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { useCampaign } from '../campaigns/campaign.ts';
import { Loaded } from '../ui/states.tsx';
import { Funnel, Step } from './funnel.tsx';
import { Lift, LiftFigures } from './lift.tsx';
import { usePeriod } from './period.tsx';
import { Point, Totals } from './results.ts';
import { TotalStats } from './totals.tsx';
import { Trend } from './trend.tsx';
import { VariantFigures, Variants } from './variants.tsx';

const CampaignResultsQuery = graphql(
  `
    query CampaignResults($id: ID!, $from: DateTime, $interval: ResultsInterval!) {
      campaign(id: $id) {
        results(from: $from) { ...Totals }
        resultsSeries(from: $from, interval: $interval) { ...Point }
        funnel(from: $from) { ...Step }
        lift(from: $from) { ...LiftFigures }
        stages { id name variants(from: $from) { ...VariantFigures } }
      }
    }
  `,
  [Totals, Point, Step, LiftFigures, VariantFigures],
);

export default function CampaignResults() {
  const { id } = useCampaign().campaign;
  const { from, interval, picker } = usePeriod();
  const query = useData(CampaignResultsQuery, { id, from, interval }, { live: true });

  return (
    <>
      {picker}
      <Loaded query={query}>
        {({ campaign }) =>
          campaign && (
            <>
              <TotalStats totals={campaign.results} />
              <Trend points={campaign.resultsSeries} interval={interval} />
              <SimpleGrid cols={{ base: 1, lg: 2 }} spacing="lg">
                <Funnel steps={campaign.funnel} />
                <Lift lift={campaign.lift} />
              </SimpleGrid>
              {campaign.stages.map((stage) => (
                <Variants key={stage.id} stage={stage.name} variants={stage.variants} />
              ))}
            </>
          )
        }
      </Loaded>
    </>
  );
}
