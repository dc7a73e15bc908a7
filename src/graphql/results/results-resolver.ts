import { Args, type ClassType, Ctx, FieldResolver, Int, Resolver, Root } from 'type-graphql';
import {
  funnelOf,
  type Owner,
  potentialReach,
  resultsOf,
  seriesOf,
  variantsOf,
} from '../../app/results/results.ts';
import type { Campaign } from '../../domain/campaign/campaign.ts';
import { hasVariants } from '../../domain/results/rivals.ts';
import type { Stage } from '../../domain/stage/stage.ts';
import { CampaignType } from '../campaigns/campaign-types.ts';
import { StageType } from '../campaigns/stage-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { viewed } from '../common/entity.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import {
  FunnelStepType,
  PeriodArgs,
  ResultsPointType,
  ResultsType,
  SeriesArgs,
  VariantType,
} from './result-types.ts';

/** The fields that experiences, stages and campaigns share. */
function resultsResolver(type: ClassType, potential: string) {
  @Resolver(() => type)
  class ResultsResolver {
    @FieldResolver(() => Int, {
      nullable: true,
      description: `How many ${potential} now. Null before the first publish.`,
    })
    potentialReach(@Ctx() { app, caller }: GraphqlContext, @Root() owner: Owner) {
      return potentialReach(app, caller, owner);
    }

    @FieldResolver(() => ResultsType, { description: 'Its results over a period.' })
    results(
      @Ctx() { app, caller }: GraphqlContext,
      @Root() owner: Owner,
      @Args(() => PeriodArgs) period: PeriodArgs,
    ) {
      return resultsOf(app, caller, owner, period);
    }

    @FieldResolver(() => [ResultsPointType], {
      description: 'Its results over time, oldest first.',
    })
    resultsSeries(
      @Ctx() { app, caller }: GraphqlContext,
      @Root() owner: Owner,
      @Args(() => SeriesArgs) input: SeriesArgs,
    ) {
      return seriesOf(app, caller, owner, input);
    }
  }
  return ResultsResolver;
}

@Resolver(() => CampaignType)
class FunnelResolver {
  @FieldResolver(() => [FunnelStepType], { description: "Its stages' results, in order." })
  async funnel(
    @Ctx() { app, caller }: GraphqlContext,
    @Root() campaign: Campaign,
    @Args(() => PeriodArgs) period: PeriodArgs,
  ) {
    const steps = await funnelOf(app, caller, campaign, period);
    return steps.map((step) => ({ ...step, stage: viewed(app.catalog, step.stage) }));
  }
}

@Resolver(() => StageType)
class VariantResolver {
  @FieldResolver(() => Boolean, {
    description: 'Whether Baton chooses among any of its experiences.',
  })
  hasVariants(@Ctx() { app, caller }: GraphqlContext, @Root() { id }: Stage) {
    return hasVariants(app.read(caller), id);
  }

  @FieldResolver(() => [VariantType], { description: 'Its experiences, compared.' })
  async variants(
    @Ctx() { app, caller }: GraphqlContext,
    @Root() stage: Stage,
    @Args(() => PeriodArgs) period: PeriodArgs,
  ) {
    const variants = await variantsOf(app, caller, stage, period);
    return variants.map((each) => ({ ...each, experience: viewed(app.catalog, each.experience) }));
  }
}

export const RESULTS_RESOLVERS = [
  resultsResolver(CampaignType, 'are in its audience and have not reached its goal'),
  resultsResolver(StageType, 'are in its target'),
  resultsResolver(ExperienceType, 'are in its target'),
  FunnelResolver,
  VariantResolver,
] as const;
