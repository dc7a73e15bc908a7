import { graphql, type ResultOf } from '../api/graphql.ts';
import { CAMPAIGNS_CRUMB } from '../campaigns/campaigns-page.tsx';
import { ExperienceSummary } from './summary.ts';

export const ExperienceQuery = graphql(
  `
    query Experience($id: ID!) {
      experience(id: $id) {
        ...ExperienceSummary
        slug origin isConfirmation description version deletedAt tags
        broadcast { id }
        journey { id }
        audience { id name }
        topic { id name }
        cap { count hours }
        pages { match value exclude }
        vehicle {
          channel mode tactic connection { id name }
          providerSlug providerChannel aggression externalId detail detailOverride
        }
      }
    }
  `,
  [ExperienceSummary],
);

export type Experience = NonNullable<ResultOf<typeof ExperienceQuery>['experience']>;

export function crumbsAbove(stage?: { campaign: { id: string; name: string } } | null) {
  if (!stage) return [{ label: 'Experiences', to: '/experiences' }];
  return [CAMPAIGNS_CRUMB, { label: stage.campaign.name, to: `/campaigns/${stage.campaign.id}` }];
}
