import { Args, Ctx, FieldResolver, Mutation, Resolver, Root } from 'type-graphql';
import type { Audience } from '../../domain/audience/audience.ts';
import { createLookalike, retrainLookalike } from '../../domain/audience/lookalike/commands.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg } from '../common/decorators.ts';
import { changed, created, lookUp, type Viewed } from '../common/entity.ts';
import { AudienceType } from './audience-types.ts';
import { CreateLookalikeInput, LookalikeType, RetrainArgs } from './lookalike-types.ts';
import { characteristicOf } from './trait-types.ts';

@Resolver(() => AudienceType)
export class LookalikeResolver {
  @Mutation(() => AudienceType, {
    description: 'Makes a lookalike audience. It is empty until a job has trained its model.',
  })
  createLookalike(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreateLookalikeInput, 'The new audience.') input: CreateLookalikeInput,
  ) {
    return created(context, 'audiences', createLookalike(input));
  }

  @Mutation(() => AudienceType, { description: "Trains a new model on today's profiles." })
  @confirmable()
  retrainLookalike(@Ctx() context: GraphqlContext, @Args(() => RetrainArgs) args: RetrainArgs) {
    return changed(context, 'audiences', args.id, retrainLookalike(args.id, args));
  }

  @FieldResolver(() => LookalikeType, { nullable: true, description: "A lookalike's model." })
  lookalike(@Root() { catalog, lookalike }: Viewed<Audience>) {
    if (!lookalike) return null;
    const { seedId, sourceId, model } = lookalike;
    const features = model?.features.map((each) => ({
      ...characteristicOf(each),
      points: each.points,
    }));

    return {
      ...lookalike,
      seed: lookUp(catalog, 'audiences', seedId),
      source: lookUp(catalog, 'audiences', sourceId),
      model: model && { ...model, features },
    };
  }
}
