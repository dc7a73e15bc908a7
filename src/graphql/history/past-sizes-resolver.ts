import { Ctx, FieldResolver, Int, Resolver, Root } from 'type-graphql';
import { type PastSizes, pastSizes } from '../../app/history/past-sizes.ts';
import type { Audience } from '../../domain/audience/audience.ts';
import type { Instant } from '../../domain/common/time.ts';
import { AudienceType } from '../audiences/audience-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, field, objectType } from '../common/decorators.ts';
import { DateTime } from '../common/scalars.ts';

@objectType('PastSize', "How many people today's definition would have held at a time.")
class PastSizeType {
  @field(() => DateTime, 'A whole number of weeks ago.')
  at!: Instant;

  @field(() => Int, 'How many.')
  size!: number;

  @field(() => Int, 'How far off an estimate may be, 19 times in 20. It is 0 for an exact size.')
  margin!: number;
}

@objectType('PastSizes', "An audience's size in past weeks, worked out from people's events.")
class PastSizesType implements PastSizes {
  @field(() => [PastSizeType], 'Oldest first. None for a deleted or expired audience.')
  points!: PastSizeType[];

  @field(() => Boolean, 'The sizes come from a sample of the people.')
  estimated!: boolean;

  @field(() => Int, 'How many people were looked at.')
  sampled!: number;
}

@Resolver(() => AudienceType)
export class PastSizesResolver {
  @FieldResolver(() => PastSizesType, {
    description: 'Its size in each past week, also from before it was made.',
  })
  pastSizes(
    @Ctx() { app, caller }: GraphqlContext,
    @Root() { id }: Audience,
    @arg('weeks', () => Int, 'How many weeks, up to 53.', 12) weeks: number,
  ) {
    return pastSizes(app, caller, id, weeks);
  }
}
