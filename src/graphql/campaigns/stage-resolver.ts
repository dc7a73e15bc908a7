import { Ctx, FieldResolver, ID, Mutation, Query, Resolver, Root } from 'type-graphql';
import { experiencesOf } from '../../domain/catalog/lookup.ts';
import { type ExpectedLoss, takingOnly } from '../../domain/catalog/losses.ts';
import type { Instant } from '../../domain/common/time.ts';
import { reorderExperiences } from '../../domain/experience/lifecycle.ts';
import { deleteStage, restoreStage, updateStage } from '../../domain/stage/commands.ts';
import { createStage } from '../../domain/stage/creation.ts';
import type { Stage } from '../../domain/stage/stage.ts';
import { AudienceType } from '../audiences/audience-types.ts';
import { segmentOf } from '../audiences/segments.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, asOfArg, expectedVersionArg, idArg } from '../common/decorators.ts';
import { allViewed, changed, created, lookUp, type Viewed } from '../common/entity.ts';
import { expectedLossesArg } from '../common/losses.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import { CampaignType } from './campaign-types.ts';
import {
  CONVERSION_AUDIENCE,
  STAGE_AUDIENCE,
  StageInput,
  StageType,
  UpdateStageInput,
} from './stage-types.ts';

@Resolver(() => StageType)
export class StageResolver {
  @Query(() => StageType, { nullable: true, description: 'One stage; by id, a deleted one too.' })
  stage(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg() id: string,
    @asOfArg() asOf?: Instant | null,
  ) {
    return lookUp(app.read(caller, asOf), 'stages', id);
  }

  @Mutation(() => StageType, { description: "Adds a stage after a campaign's others." })
  @confirmable()
  createStage(
    @Ctx() context: GraphqlContext,
    @idArg('campaign') campaign: string,
    @arg('input', () => StageInput, 'The new stage.') input: StageInput,
  ) {
    return created(context, 'stages', createStage(campaign, input));
  }

  @Mutation(() => StageType, { description: 'Changes a stage.' })
  @confirmable()
  updateStage(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateStageInput, 'The changes.') input: UpdateStageInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return changed(context, 'stages', id, updateStage(id, input, expectedVersion));
  }

  @Mutation(() => StageType, { description: "Puts a stage's experiences in a new order." })
  reorderExperiences(
    @Ctx() context: GraphqlContext,
    @idArg('stage') stage: string,
    @arg('ids', () => [ID], 'Each of its experiences, once.') ids: string[],
  ) {
    return changed(context, 'stages', stage, reorderExperiences(stage, ids));
  }

  @Mutation(() => StageType, {
    description: 'Deletes a stage. Its experiences become unpublished orphans.',
  })
  @confirmable()
  deleteStage(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @expectedLossesArg() expected?: ExpectedLoss[] | null,
  ) {
    return changed(context, 'stages', id, takingOnly(expected, deleteStage(id)));
  }

  @Mutation(() => StageType, { description: 'Brings back what deleting a stage took.' })
  @confirmable()
  restoreStage(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'stages', id, restoreStage(id));
  }

  @FieldResolver(() => CampaignType, { description: 'The campaign that it is in.' })
  campaign(@Root() { catalog, campaignId }: Viewed<Stage>) {
    return lookUp(catalog, 'campaigns', campaignId);
  }

  @FieldResolver(() => AudienceType, { nullable: true, description: STAGE_AUDIENCE })
  audience(@Root() { catalog, audienceId }: Viewed<Stage>) {
    return lookUp(catalog, 'audiences', audienceId);
  }

  @FieldResolver(() => AudienceType, { nullable: true, description: CONVERSION_AUDIENCE })
  conversionAudience(@Root() { catalog, conversionAudienceId }: Viewed<Stage>) {
    return lookUp(catalog, 'audiences', conversionAudienceId);
  }

  @FieldResolver(() => [ExperienceType], { description: 'In order.' })
  experiences(@Root() { catalog, id }: Viewed<Stage>) {
    return allViewed(catalog, experiencesOf(catalog, id));
  }

  @FieldResolver(() => AudienceType, {
    nullable: true,
    description: "The campaign's people, narrowed by the stage's audience.",
  })
  fixedSegment(@Root() stage: Viewed<Stage>) {
    return segmentOf(stage, 'FIXED');
  }

  @FieldResolver(() => AudienceType, { nullable: true, description: 'Whom it targets now.' })
  targetSegment(@Root() stage: Viewed<Stage>) {
    return segmentOf(stage, 'TARGET');
  }
}
