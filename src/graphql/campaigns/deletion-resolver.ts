import { Ctx, Query, Resolver } from 'type-graphql';
import { type CampaignPart, previewPartDeletion } from '../../app/configuration/deletion.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, enumType, idArg } from '../common/decorators.ts';
import { LossType } from '../common/losses.ts';

const PartEnum = enumType<CampaignPart>('CampaignPart', 'A campaign, or something in one.', {
  CAMPAIGN: 'A campaign.',
  STAGE: 'A stage.',
  EXPERIENCE: 'An experience.',
});

@Resolver()
export class CampaignDeletionResolver {
  @Query(() => [LossType], {
    description: 'All that deleting a campaign, a stage or an experience would take, if run now.',
  })
  previewDeletion(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('kind', () => PartEnum, 'What `id` names.') kind: CampaignPart,
    @idArg() id: string,
  ) {
    return previewPartDeletion(app, caller, kind, id);
  }
}
