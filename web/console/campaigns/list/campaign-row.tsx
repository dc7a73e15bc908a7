import { graphql, type ResultOf } from '../../api/graphql.ts';
import { countOf, formatNumber } from '../../format/numbers.ts';
import { TroubleState } from '../../integrations/trouble.tsx';
import { ResultFigures } from '../../results/result-figures.tsx';
import { Headline } from '../../results/results.ts';
import { NameCell } from '../../ui/data-table.tsx';
import { Figure } from '../../ui/figure.tsx';
import { CampaignItems } from '../campaign-items.tsx';
import { CampaignStatus } from '../campaign-status.tsx';
import { FIGURE_WIDTH, RankedRow, type Ranking } from './ranked-row.tsx';

export const ListedCampaign = graphql(
  `
  fragment ListedCampaign on Campaign {
    id name
    audience { name size }
    potentialReach
    results { ...Headline }
    warnings { reachesNobody subject { kind id } }
    stages { id experiences { id status startDate endDate trouble { ...TroubleState } } }
  }
`,
  [Headline, TroubleState],
);

type Listed = ResultOf<typeof ListedCampaign>;

export function CampaignRow({ campaign, ...ranking }: Ranking & { campaign: Listed }) {
  const { id, name, audience, potentialReach, results, stages } = campaign;
  const detail = [
    audience?.name ?? 'Its audience is gone',
    countOf(stages.length, 'stage'),
    countOf(stages.flatMap(({ experiences }) => experiences).length, 'experience'),
  ].join(' · ');
  const heading = (
    <>
      <NameCell name={name} to={`/campaigns/${id}`} detail={detail} />
      <CampaignStatus campaign={campaign} />
    </>
  );
  const menuItems = <CampaignItems id={id} name={name} />;

  return (
    <RankedRow item={campaign} heading={heading} menuItems={menuItems} {...ranking}>
      <Figure
        label="People"
        w={FIGURE_WIDTH}
        value={formatNumber(potentialReach ?? audience?.size ?? 0)}
      />
      <ResultFigures results={results} w={FIGURE_WIDTH} />
    </RankedRow>
  );
}
