import { Args, ArgsType, Ctx, Float, ID, Query, Resolver } from 'type-graphql';
import { attribute } from '../../app/results/attribution.ts';
import type { AttributionModel } from '../../domain/results/attribution.ts';
import type { GraphqlContext } from '../common/context.ts';
import { enumType, field, objectType, optionalField } from '../common/decorators.ts';
import { lookUp } from '../common/entity.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import { PeriodArgs } from './result-types.ts';

const ModelEnum = enumType<AttributionModel>(
  'AttributionModel',
  'How a conversion is shared among the deliveries of the 30 days before it.',
  {
    LAST_TOUCH: 'The last one gets it all.',
    LINEAR: 'Each gets the same.',
    TIME_DECAY: "A delivery's share halves with every seven days of its age.",
  },
);

@ArgsType()
class AttributionArgs extends PeriodArgs {
  @field(() => ModelEnum, 'How to share.', 'LAST_TOUCH')
  model!: AttributionModel;

  @optionalField(() => ID, "Only this campaign's conversions and deliveries.")
  campaign?: string | null;
}

@objectType('Credit', 'What one experience earned.')
class CreditType {
  @field(() => ExperienceType, 'The experience. It may be deleted by now.')
  experience!: ExperienceType;

  @field(() => Float, 'Its shares of conversions, added up.')
  conversions!: number;

  @field(() => Float, 'Its shares of revenue, added up.')
  revenue!: number;
}

@Resolver()
export class AttributionResolver {
  @Query(() => [CreditType], {
    description: 'Shares out the conversions that happened in a period. Most revenue first.',
  })
  async attribution(
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => AttributionArgs) input: AttributionArgs,
  ) {
    return (await attribute(app, caller, input)).map((credit) => ({
      ...credit,
      experience: lookUp(app.catalog, 'experiences', credit.experienceId),
    }));
  }
}
