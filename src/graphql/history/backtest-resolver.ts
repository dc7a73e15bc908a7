import { Args, Ctx, FieldResolver, ID, Int, Query, Resolver, Root } from 'type-graphql';
import { loggedPage } from '../../app/access/downloads.ts';
import { type Backtest, backtest } from '../../app/history/backtest.ts';
import type { Instant } from '../../domain/common/time.ts';
import { RulesInputType } from '../audiences/rule-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, field, objectType, optionalArg } from '../common/decorators.ts';
import { PageArgs } from '../common/paging.ts';
import { DateTime } from '../common/scalars.ts';
import { ProfilePage } from '../profiles/profile-types.ts';

@objectType('Backtest', 'Who would have been in an audience at an earlier time.')
class BacktestType {
  @field(() => DateTime, 'The time that was asked about.')
  asOf!: Instant;
}

@Resolver(() => BacktestType)
export class BacktestResolver {
  @Query(() => BacktestType, {
    description:
      "Applies today's definition to the events up to a time, with `now` meaning that time.",
  })
  backtest(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('asOf', () => DateTime, 'Events at this time count.') asOf: Instant,
    @optionalArg('audience', () => ID, 'An id or a slug.') audience?: string | null,
    @optionalArg('rules', () => RulesInputType, 'An unsaved definition, in place of an audience.')
    rules?: RulesInputType | null,
  ) {
    return backtest(app, caller, { asOf, audience, rules });
  }

  @FieldResolver(() => Int, { description: 'How many would have been in it.' })
  async size(@Root() test: Backtest) {
    return (await test.counts()).size;
  }

  @FieldResolver(() => Int, { description: 'How many people were known by then.' })
  async total(@Root() test: Backtest) {
    return (await test.counts()).total;
  }

  @FieldResolver(() => ProfilePage, { description: 'Who they are, as they were then.' })
  async members(
    @Root() test: Backtest,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => PageArgs) page: PageArgs,
  ) {
    const reading = test.members(caller, page);
    const { nodes, pageInfo } = await loggedPage(
      app,
      caller,
      { ...page, list: 'backtest' },
      reading,
    );
    return {
      nodes,
      pageInfo,
      // Counting reads everyone, so it waits until it is asked for.
      get totalCount() {
        return test.counts().then(({ size }) => size);
      },
    };
  }
}
