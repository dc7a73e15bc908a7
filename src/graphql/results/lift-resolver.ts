import { Args, Ctx, FieldResolver, Float, Int, Resolver, Root } from 'type-graphql';
import { type Lift, liftOf } from '../../app/results/lift.ts';
import type { Campaign } from '../../domain/campaign/campaign.ts';
import { rateOf, type Tally } from '../../domain/decision/learning.ts';
import { CONFIDENCE } from '../../domain/results/lift.ts';
import { CampaignType } from '../campaigns/campaign-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { enumType, field, objectType, optionalField } from '../common/decorators.ts';
import { PeriodArgs } from './result-types.ts';

const VerdictEnum = enumType<Lift['verdict']>('LiftVerdict', 'What the holdout shows so far.', {
  BETTER: 'Those served convert more often.',
  WORSE: 'Those served convert less often.',
  UNCLEAR: 'The interval includes no difference.',
  TOO_EARLY: 'There are too few people or conversions to say anything.',
  NO_HOLDOUT: 'It holds nobody out.',
  NO_CONVERSION_AUDIENCE: 'It has no goal and no conversion audience, so a holdout cannot convert.',
});

@objectType('LiftGroup', 'One side of the comparison.')
class GroupType {
  @field(() => Int, 'How many people it has.')
  people!: number;

  @field(() => Int, 'Those who entered the conversion audience or the goal within 30 days.')
  converted!: number;

  @field(() => Float, '`converted` over `people`, from 0 to 1.')
  conversionRate!: number;
}

@objectType('Estimate', 'A figure with its interval.')
class EstimateType {
  @field(() => Float, 'The observed figure.')
  value!: number;

  @field(() => Float, 'The lower end.')
  low!: number;

  @field(() => Float, 'The upper end.')
  high!: number;
}

@objectType('Lift', 'Those who were served, against those who would have been but for the holdout.')
export class LiftType {
  @field(() => VerdictEnum, 'The conclusion.')
  verdict!: Lift['verdict'];

  @field(() => Float, 'The confidence of the intervals. It holds however often you look.')
  confidence!: number;

  @field(() => GroupType, 'Those who were served.')
  served!: GroupType;

  @field(() => GroupType, 'Those who were held out.')
  holdout!: GroupType;

  @optionalField(() => EstimateType, "The served rate minus the holdout's. Null until measurable.")
  difference?: EstimateType;

  @optionalField(() => Float, "The difference over the holdout's rate: 0.25 is a quarter more.")
  relative?: number;

  @optionalField(() => EstimateType, 'The conversions that it added among those served.')
  extraConversions?: EstimateType;
}

function toGroup(tally: Tally): GroupType {
  return { people: tally.trials, converted: tally.wins, conversionRate: rateOf(tally) };
}

export function toLiftType({ verdict, served, holdout, difference }: Lift): LiftType {
  return {
    verdict,
    confidence: CONFIDENCE,
    served: toGroup(served),
    holdout: toGroup(holdout),
    difference,
    relative: difference && holdout.wins > 0 ? difference.value / rateOf(holdout) : undefined,
    extraConversions: difference && {
      value: difference.value * served.trials,
      low: difference.low * served.trials,
      high: difference.high * served.trials,
    },
  };
}

@Resolver(() => CampaignType)
export class LiftResolver {
  @FieldResolver(() => LiftType, {
    description: 'Its effect on those whom it first served, or would have, in a period.',
  })
  async lift(
    @Ctx() { app, caller }: GraphqlContext,
    @Root() campaign: Campaign,
    @Args(() => PeriodArgs) period: PeriodArgs,
  ) {
    return toLiftType(await liftOf(app, caller, campaign, period));
  }
}
