import { Ctx, FieldResolver, Int, Query, Resolver, Root } from 'type-graphql';
import { needsAttention } from '../../app/home/attention.ts';
import { firstSteps } from '../../app/home/first-steps.ts';
import { whatIsLive } from '../../app/home/live.ts';
import { peopleFigures } from '../../app/home/people.ts';
import { revenueFigures } from '../../app/home/revenue.ts';
import { type Span, spanOf } from '../../app/home/span.ts';
import { earnersOf } from '../../app/results/earners.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg } from '../common/decorators.ts';
import { EarnerType } from '../results/revenue-resolver.ts';
import {
  ConcernType,
  FirstStepsType,
  HomePeopleType,
  HomeRevenueType,
  HomeType,
  LiveItemType,
} from './home-types.ts';

const TOP_EARNERS = 5;

@Resolver(() => HomeType)
export class HomeResolver {
  @Query(() => HomeType, { description: "What the console's first screen shows." })
  home(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('days', () => Int, 'How many its figures cover, today included.', 30) days: number,
  ) {
    return spanOf(app, caller, days);
  }

  @FieldResolver(() => HomeRevenueType, { description: 'Revenue, and what messages earned of it.' })
  revenue(@Root() span: Span, @Ctx() { app, caller }: GraphqlContext) {
    return revenueFigures(app, caller, span);
  }

  @FieldResolver(() => HomePeopleType, { description: 'People gained and lost.' })
  people(@Root() span: Span, @Ctx() { app, caller }: GraphqlContext) {
    return peopleFigures(app, caller, span);
  }

  @FieldResolver(() => [EarnerType], { description: 'The first five of `revenue` for these days.' })
  async topEarners(@Root() { from, to }: Span, @Ctx() { app, caller }: GraphqlContext) {
    return (await earnersOf(app, caller, { from, to })).slice(0, TOP_EARNERS);
  }

  @FieldResolver(() => [LiveItemType], { description: 'What is published or under way.' })
  live(@Ctx() { app, caller }: GraphqlContext) {
    return whatIsLive(app, caller);
  }

  @FieldResolver(() => [ConcernType], { description: 'What needs attention, the urgent first.' })
  attention(@Ctx() { app, caller }: GraphqlContext) {
    return needsAttention(app, caller);
  }

  @FieldResolver(() => FirstStepsType, { description: 'Which first steps have been taken.' })
  firstSteps(@Ctx() { app, caller }: GraphqlContext) {
    return firstSteps(app, caller);
  }
}
