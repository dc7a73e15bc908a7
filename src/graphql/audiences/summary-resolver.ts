import { Args, Ctx, FieldResolver, Int, Resolver, Root } from 'type-graphql';
import { characteristicsOf, overlapOf } from '../../app/audiences/comparison.ts';
import { audienceLog } from '../../app/audiences/log.ts';
import { sizeHistory } from '../../app/audiences/sizes.ts';
import type { Audience } from '../../domain/audience/audience.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, idArg } from '../common/decorators.ts';
import { PageArgs } from '../common/paging.ts';
import { AudienceType } from './audience-types.ts';
import {
  AudienceLogPage,
  AudienceSizeType,
  CharacteristicsType,
  OverlapType,
  SizeHistoryArgs,
} from './summary-types.ts';
import { characteristicOf } from './trait-types.ts';

@Resolver(() => AudienceType)
export class AudienceSummaryResolver {
  @FieldResolver(() => [AudienceSizeType], { description: 'Its recorded sizes, oldest first.' })
  sizeHistory(
    @Root() { id }: Audience,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => SizeHistoryArgs) args: SizeHistoryArgs,
  ) {
    return sizeHistory(app, caller, id, args);
  }

  @FieldResolver(() => OverlapType, { description: 'The members that it shares with another.' })
  overlap(
    @Root() { id }: Audience,
    @Ctx() { app, caller }: GraphqlContext,
    @idArg('with') other: string,
  ) {
    return overlapOf(app, caller, id, other);
  }

  @FieldResolver(() => CharacteristicsType, { description: 'How it differs from everyone else.' })
  async characteristics(
    @Root() { id }: Audience,
    @Ctx() { app, caller }: GraphqlContext,
    @arg('perArea', () => Int, 'The most to list about one area.', 5) perArea: number,
  ) {
    const { traits, ...sampled } = await characteristicsOf(app, caller, id, perArea);
    return { ...sampled, items: traits.map(characteristicOf) };
  }

  @FieldResolver(() => AudienceLogPage, {
    description: 'Its changes, job runs and errors, newest first.',
  })
  log(
    @Root() { id }: Audience,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => PageArgs) page: PageArgs,
  ) {
    return audienceLog(app, caller, id, page);
  }
}
