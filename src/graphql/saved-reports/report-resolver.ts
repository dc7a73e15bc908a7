import { Args, Ctx, FieldResolver, Mutation, Query, Resolver, Root } from 'type-graphql';
import { find } from '../../domain/catalog/lookup.ts';
import { within } from '../../domain/common/refusal.ts';
import { createReport, deleteReport, updateReport } from '../../domain/saved-report/commands.ts';
import { periodOfRange, validRange } from '../../domain/saved-report/range.ts';
import type { Report } from '../../domain/saved-report/report.ts';
import { AudienceType } from '../audiences/audience-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, asOfArg, expectedVersionArg, idArg } from '../common/decorators.ts';
import { changed, created, lookUp, type Viewed, viewed } from '../common/entity.ts';
import { NamedListArgs, pageByName } from '../common/named-list.ts';
import {
  CreateReportInput,
  PeriodType,
  RangeType,
  ReportPage,
  ReportType,
  UpdateReportInput,
} from './report-types.ts';

@Resolver(() => ReportType)
export class SavedReportResolver {
  @Query(() => ReportType, { nullable: true, description: 'One saved report.' })
  report(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg() id: string,
    @asOfArg() asOf?: number | null,
  ) {
    const catalog = app.read(caller, asOf);
    const report = find(catalog, 'reports', id);
    return report && viewed(catalog, report);
  }

  @Query(() => ReportPage, { description: 'Saved reports, oldest first.' })
  reports(@Ctx() { app, caller }: GraphqlContext, @Args(() => NamedListArgs) args: NamedListArgs) {
    return pageByName(app.read(caller), 'reports', args, app.limits);
  }

  @Query(() => PeriodType, { description: 'What a range covers now.' })
  reportPeriod(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('range', () => RangeType, 'The range.') input: RangeType,
  ) {
    const { timeZone } = app.read(caller).settings;
    const range = within('range', () => validRange(input));
    return periodOfRange(range, app.clock.now(), timeZone);
  }

  @Mutation(() => ReportType, { description: 'Saves a question, to be asked again.' })
  createReport(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreateReportInput, 'The new report.') input: CreateReportInput,
  ) {
    return created(context, 'reports', createReport(input));
  }

  @Mutation(() => ReportType, { description: 'Changes a saved report.' })
  updateReport(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateReportInput, 'The changes.') input: UpdateReportInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return changed(context, 'reports', id, updateReport(id, input, expectedVersion));
  }

  @Mutation(() => ReportType, { description: 'Deletes a saved report for good.' })
  deleteReport(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'reports', id, deleteReport(id));
  }

  @FieldResolver(() => PeriodType, { description: 'What its range covers now.' })
  period(@Root() { range }: Report, @Ctx() { app }: GraphqlContext) {
    return periodOfRange(range, app.clock.now(), app.catalog.settings.timeZone);
  }

  @FieldResolver(() => AudienceType, { nullable: true, description: 'It counts only its members.' })
  audience(@Root() { catalog, audienceId }: Viewed<Report>) {
    return lookUp(catalog, 'audiences', audienceId);
  }
}
