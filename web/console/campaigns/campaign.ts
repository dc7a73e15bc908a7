import { useOutletContext } from 'react-router';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { ExperienceSummary } from '../experiences/summary.ts';
import { Headline } from '../results/results.ts';
import { Priorities, weightsIn } from './priorities.ts';
import { WarningDetail } from './warnings.tsx';

export const CampaignQuery = graphql(
  `
    query Campaign($id: ID!) {
      campaign(id: $id) {
        id name description version progression holdoutPercent deletedAt
        audience { id name size }
        goal { id name }
        cap { count hours }
        warnings { ...WarningDetail }
        deletedStages { id name deletedAt }
        potentialReach
        results { ...Headline }
        stages {
          id name description version
          audience { id name }
          conversionAudience { id name }
          potentialReach
          hasVariants
          results { ...Headline }
          experiences { ...ExperienceSummary results { ...Headline } }
        }
      }
      ...Priorities
    }
  `,
  [ExperienceSummary, Headline, Priorities, WarningDetail],
);

export type CampaignData = ResultOf<typeof CampaignQuery>;
export type Campaign = NonNullable<CampaignData['campaign']>;
export type Stage = Campaign['stages'][number];

/** For the screens under a campaign's tabs. */
export function useCampaign() {
  const data = useOutletContext<CampaignData & { campaign: Campaign }>();
  return { campaign: data.campaign, ...weightsIn(data) };
}

export const PROGRESSIONS = {
  EXIT_ON_CONVERSION: {
    label: 'Stop at the first conversion',
    description: 'Someone who converts in any stage leaves the campaign.',
  },
  FUNNEL: {
    label: 'Step by step',
    description: 'Everyone starts in the first stage, and converting moves them to the next.',
  },
};
