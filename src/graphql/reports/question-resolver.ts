import { Args, Ctx, FieldResolver, Mutation, Query, Resolver, Root } from 'type-graphql';
import { loggedPage } from '../../app/access/downloads.ts';
import { createAudienceFromReport, reportPeople } from '../../app/reports/people.ts';
import { funnel, retention, trend } from '../../app/reports/reports.ts';
import type { Audience } from '../../domain/audience/audience.ts';
import { isFixedList } from '../../domain/audience/fixed-list.ts';
import { get } from '../../domain/catalog/lookup.ts';
import { AudienceType } from '../audiences/audience-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, inputType } from '../common/decorators.ts';
import { NewNaming, viewed } from '../common/entity.ts';
import { PageArgs } from '../common/paging.ts';
import { ProfilePage } from '../profiles/profile-types.ts';
import {
  CohortType,
  FunnelCountType,
  FunnelInputType,
  ReportNumberInput,
  RetentionInputType,
  TrendInputType,
  TrendPointType,
} from './question-types.ts';

@inputType('FixedListInput', 'The naming of an audience that is a fixed list.')
class FixedListInput extends NewNaming {}

@Resolver(() => AudienceType)
export class QuestionResolver {
  @Query(() => [TrendPointType], {
    description: 'Every period of the range, oldest first, each with every group, largest first.',
  })
  trend(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => TrendInputType, 'The report.') input: TrendInputType,
  ) {
    return trend(app, caller, input);
  }

  @Query(() => [FunnelCountType], { description: 'How many people came to each step.' })
  funnel(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => FunnelInputType, 'The report.') input: FunnelInputType,
  ) {
    return funnel(app, caller, input);
  }

  @Query(() => [CohortType], { description: 'A cohort for every period of the range.' })
  retention(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => RetentionInputType, 'The report.') input: RetentionInputType,
  ) {
    return retention(app, caller, input);
  }

  @Query(() => ProfilePage, { description: 'The people behind one number of a report.' })
  reportPeople(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('of', () => ReportNumberInput, 'The number.') of: ReportNumberInput,
    @Args(() => PageArgs) page: PageArgs,
  ) {
    const reading = reportPeople(app, caller, of, page);
    return loggedPage(app, caller, { ...page, list: 'report' }, reading);
  }

  @Mutation(() => AudienceType, {
    description: 'Makes a fixed list of the people who are behind one number of a report now.',
  })
  async createAudienceFromReport(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('of', () => ReportNumberInput, 'The number.') of: ReportNumberInput,
    @arg('input', () => FixedListInput, 'The new audience.') input: FixedListInput,
  ) {
    const { catalog, id } = await createAudienceFromReport(app, caller, of, input);
    return viewed(catalog, get(catalog, 'audiences', id));
  }

  @FieldResolver(() => Boolean, {
    description: 'It is a fixed list of people: nobody enters or leaves it by what they do.',
  })
  isFixed(@Root() { rule }: Audience) {
    return isFixedList(rule);
  }
}
