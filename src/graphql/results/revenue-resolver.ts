import { Ctx, FieldResolver, Float, ID, Int, Query, Resolver, Root } from 'type-graphql';
import { earnersOf } from '../../app/results/earners.ts';
import type { Earner, OwnerKind } from '../../domain/results/earners.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, enumType, field, objectType } from '../common/decorators.ts';
import { RevenueInputType } from '../reports/question-types.ts';

export const OwnerKindEnum = enumType<OwnerKind>('OwnerKind', 'What has results of its own.', {
  CAMPAIGN: 'A campaign.',
  JOURNEY: 'A journey.',
  BROADCAST: 'A broadcast.',
  EXPERIENCE: 'An experience that is part of none of those.',
});

@objectType('Earner', 'What one campaign, journey or broadcast earned, as in its `results`.')
export class EarnerType {
  @field(() => OwnerKindEnum, 'What it is.')
  kind!: OwnerKind;

  @field(() => ID, 'Its id.')
  id!: string;

  @field(() => String, 'Its name.')
  name!: string;

  @field(() => Boolean, 'Whether it has been deleted since.')
  isDeleted!: boolean;

  @field(() => Int, 'The orders that it earned.')
  orders!: number;

  @field(() => Float, "Their net, in the account's currency.")
  revenue!: number;
}

@Resolver(() => EarnerType)
export class RevenueResolver {
  @Query(() => [EarnerType], {
    description: 'Each campaign, journey and broadcast that earned anything, the highest first.',
  })
  revenue(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => RevenueInputType, 'What to count.') input: RevenueInputType,
  ) {
    return earnersOf(app, caller, input);
  }

  @FieldResolver(() => Int, { description: 'How many people the revenue came from.' })
  people(@Root() { buyers }: Earner) {
    return buyers.size;
  }
}
