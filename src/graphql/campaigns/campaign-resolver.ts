import { Args, Ctx, FieldResolver, ID, Mutation, Query, Resolver, Root } from 'type-graphql';
import type { Campaign } from '../../domain/campaign/campaign.ts';
import {
  createCampaign,
  deleteCampaign,
  restoreCampaign,
  updateCampaign,
} from '../../domain/campaign/commands.ts';
import { isLive } from '../../domain/catalog/entity.ts';
import { listedStages, stagesDeletedFrom } from '../../domain/catalog/lookup.ts';
import { type ExpectedLoss, takingOnly } from '../../domain/catalog/losses.ts';
import type { Instant } from '../../domain/common/time.ts';
import { reorderStages } from '../../domain/stage/commands.ts';
import { AudienceType } from '../audiences/audience-types.ts';
import { segmentOf } from '../audiences/segments.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import {
  arg,
  asOfArg,
  expectedVersionArg,
  idArg,
  includeDeletedArg,
} from '../common/decorators.ts';
import { allViewed, changed, created, lookUp, pageOfKind, type Viewed } from '../common/entity.ts';
import { expectedLossesArg } from '../common/losses.ts';
import { PageArgs } from '../common/paging.ts';
import {
  CampaignPage,
  CampaignType,
  CreateCampaignInput,
  UpdateCampaignInput,
} from './campaign-types.ts';
import { StageType } from './stage-types.ts';

@Resolver(() => CampaignType)
export class CampaignResolver {
  @Query(() => CampaignType, { nullable: true, description: 'One campaign; by id, a deleted too.' })
  campaign(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg() id: string,
    @asOfArg() asOf?: Instant | null,
  ) {
    return lookUp(app.read(caller, asOf), 'campaigns', id);
  }

  @Query(() => CampaignPage, { description: 'Campaigns, oldest first.' })
  campaigns(
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => PageArgs) page: PageArgs,
    @includeDeletedArg() includeDeleted: boolean,
    @asOfArg() asOf?: Instant | null,
  ) {
    const keep = (campaign: Campaign) => includeDeleted || isLive(campaign);
    return pageOfKind(app.read(caller, asOf), 'campaigns', page, app.limits, keep);
  }

  @Mutation(() => CampaignType, { description: 'Makes a campaign with all that nests in it.' })
  createCampaign(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreateCampaignInput, 'The new campaign.') input: CreateCampaignInput,
  ) {
    return created(context, 'campaigns', createCampaign(input));
  }

  @Mutation(() => CampaignType, { description: 'Changes a campaign.' })
  @confirmable()
  updateCampaign(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateCampaignInput, 'The changes.') input: UpdateCampaignInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return changed(context, 'campaigns', id, updateCampaign(id, input, expectedVersion));
  }

  @Mutation(() => CampaignType, { description: "Puts a campaign's stages in a new order." })
  @confirmable()
  reorderStages(
    @Ctx() context: GraphqlContext,
    @idArg('campaign') campaign: string,
    @arg('ids', () => [ID], 'Each of its stages, once.') ids: string[],
  ) {
    return changed(context, 'campaigns', campaign, reorderStages(campaign, ids));
  }

  @Mutation(() => CampaignType, {
    description: 'Deletes a campaign and its stages. Its experiences become unpublished orphans.',
  })
  @confirmable()
  deleteCampaign(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @expectedLossesArg() expected?: ExpectedLoss[] | null,
  ) {
    return changed(context, 'campaigns', id, takingOnly(expected, deleteCampaign(id)));
  }

  @Mutation(() => CampaignType, { description: 'Brings back what deleting a campaign took.' })
  @confirmable()
  restoreCampaign(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'campaigns', id, restoreCampaign(id));
  }

  @FieldResolver(() => AudienceType, { nullable: true, description: 'The people that it is for.' })
  audience(@Root() { catalog, audienceId }: Viewed<Campaign>) {
    return lookUp(catalog, 'audiences', audienceId);
  }

  @FieldResolver(() => AudienceType, { nullable: true, description: 'Its members are done.' })
  goal(@Root() { catalog, goalId }: Viewed<Campaign>) {
    return lookUp(catalog, 'audiences', goalId);
  }

  @FieldResolver(() => [StageType], {
    description: 'In order. A deleted campaign lists those that were deleted with it.',
  })
  stages(@Root() campaign: Viewed<Campaign>) {
    return allViewed(campaign.catalog, listedStages(campaign.catalog, campaign));
  }

  @FieldResolver(() => [StageType], { description: 'Those that `restoreStage` can bring back.' })
  deletedStages(@Root() { catalog, id }: Viewed<Campaign>) {
    return allViewed(catalog, stagesDeletedFrom(catalog, id));
  }

  @FieldResolver(() => AudienceType, {
    nullable: true,
    description: 'Its audience minus its goal, from the first publish on.',
  })
  fixedSegment(@Root() campaign: Viewed<Campaign>) {
    return segmentOf(campaign, 'FIXED');
  }

  @FieldResolver(() => AudienceType, { nullable: true, description: 'Those who are kept back.' })
  holdoutSegment(@Root() campaign: Viewed<Campaign>) {
    return segmentOf(campaign, 'HOLDOUT');
  }
}
