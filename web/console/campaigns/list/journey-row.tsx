import { Badge } from '@mantine/core';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { formatNumber } from '../../format/numbers.ts';
import { humanize } from '../../format/words.ts';
import { ResultFigures } from '../../results/result-figures.tsx';
import { Headline } from '../../results/results.ts';
import { NameCell } from '../../ui/data-table.tsx';
import { Figure } from '../../ui/figure.tsx';
import { FIGURE_WIDTH, RankedRow, type Ranking } from './ranked-row.tsx';

export const RankedJourney = graphql(
  `
    fragment RankedJourney on Journey { id name status counts { open } results { ...Headline } }
  `,
  [Headline],
);

type Ranked = ResultOf<typeof RankedJourney>;

export const isRunning = ({ status }: Ranked) => status === 'LIVE' || status === 'PAUSED';

export function JourneyRow({ journey, ...ranking }: Ranking & { journey: Ranked }) {
  const { id, name, status, counts, results } = journey;
  const heading = (
    <>
      <NameCell name={name} to={`/journeys/${id}`} detail="A journey" />
      <Badge color={status === 'LIVE' ? 'green' : 'yellow'} flex="none">
        {humanize(status)}
      </Badge>
    </>
  );

  return (
    <RankedRow item={journey} heading={heading} {...ranking}>
      <Figure label="Running" w={FIGURE_WIDTH} value={formatNumber(counts.open)} />
      <ResultFigures results={results} w={FIGURE_WIDTH} />
    </RankedRow>
  );
}
