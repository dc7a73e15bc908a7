import { Args, Ctx, FieldResolver, Mutation, Query, Resolver, Root } from 'type-graphql';
import { loggedPage } from '../../app/access/downloads.ts';
import {
  EXPORT_JOB,
  exportCounts,
  exportFailures,
  listExports,
  refusedCount,
} from '../../app/exports/exports.ts';
import { jobId } from '../../app/jobs/job-kind.ts';
import { findJob } from '../../app/jobs/jobs.ts';
import * as commands from '../../domain/export/commands.ts';
import { type Export, optOutChannelOf } from '../../domain/export/export.ts';
import { exportStatus } from '../../domain/export/status.ts';
import { AudienceType } from '../audiences/audience-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, expectedVersionArg, idArg } from '../common/decorators.ts';
import { allViewed, changed, created, lookUp, type Viewed } from '../common/entity.ts';
import { PageArgs } from '../common/paging.ts';
import { ConnectionType } from '../connections/connection-types.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import { JobType } from '../jobs/job-types.ts';
import {
  CreateExportInput,
  ExportArgs,
  ExportCountsType,
  ExportFailurePage,
  ExportStatusEnum,
  ExportType,
  OptOutChannelEnum,
  UpdateExportInput,
} from './export-types.ts';

@Resolver(() => ExportType)
export class ExportResolver {
  @Query(() => [ExportType], { description: 'The exports, oldest first.' })
  exports(@Ctx() { app, caller }: GraphqlContext, @Args(() => ExportArgs) filter: ExportArgs) {
    return allViewed(app.catalog, listExports(app, caller, filter));
  }

  @Query(() => ExportType, { nullable: true, description: 'One export.' })
  export(@Ctx() { app, caller }: GraphqlContext, @idArg() id: string) {
    return lookUp(app.read(caller), 'exports', id);
  }

  @Mutation(() => ExportType, {
    description: "Sends the audience's members now, and every entry and exit from then on.",
  })
  createExport(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreateExportInput, 'The new export.') input: CreateExportInput,
  ) {
    return created(context, 'exports', commands.createExport(input));
  }

  @Mutation(() => ExportType, {
    description: 'Changes an export. Resync it to send a new mapping for those already sent.',
  })
  updateExport(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateExportInput, 'The changes.') input: UpdateExportInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return changed(context, 'exports', id, commands.updateExport(id, input, expectedVersion));
  }

  @Mutation(() => ExportType, { description: 'Holds back entries and exits, but not opt-outs.' })
  pauseExport(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'exports', id, commands.setExportPaused(id, true));
  }

  @Mutation(() => ExportType, { description: 'Sends what has changed since the pause.' })
  resumeExport(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'exports', id, commands.setExportPaused(id, false));
  }

  @Mutation(() => ExportType, { description: 'Sends every member again, the refused ones too.' })
  resyncExport(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'exports', id, commands.resyncExport(id));
  }

  @Mutation(() => ExportType, {
    description: 'Tries again those whom the provider turned down, and nobody else.',
  })
  retryRefused(@Ctx() context: GraphqlContext, @idArg() id: string) {
    const hasRefused = (exportId: string) => refusedCount(context.app, exportId) > 0;
    return changed(context, 'exports', id, commands.retryRefused(id, hasRefused));
  }

  @Mutation(() => ExportType, { description: 'Ends an export. The remote list stays as it is.' })
  deleteExport(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'exports', id, commands.deleteExport(id));
  }

  @FieldResolver(() => OptOutChannelEnum, { description: 'Whose opt-outs it leaves out.' })
  optOutChannel(@Root() exported: Export) {
    return optOutChannelOf(exported)?.toUpperCase() ?? 'NONE';
  }

  @FieldResolver(() => AudienceType, { nullable: true, description: 'Who is sent.' })
  audience(@Root() { catalog, audienceId }: Viewed<Export>) {
    return lookUp(catalog, 'audiences', audienceId);
  }

  @FieldResolver(() => ConnectionType, { nullable: true, description: 'Where they are sent.' })
  connection(@Root() { catalog, connectionId }: Viewed<Export>) {
    return lookUp(catalog, 'connections', connectionId);
  }

  @FieldResolver(() => ExperienceType, {
    nullable: true,
    description: 'The experience whose publish made it.',
  })
  experience(@Root() { catalog, experienceId }: Viewed<Export>) {
    return lookUp(catalog, 'experiences', experienceId);
  }

  @FieldResolver(() => ExportStatusEnum, {
    description: 'Whether it sends. Its job says how that goes.',
  })
  status(@Root() exported: Viewed<Export>, @Ctx() { app }: GraphqlContext) {
    return exportStatus(exported.catalog, exported, app.clock.now());
  }

  @FieldResolver(() => JobType, { nullable: true, description: 'The job that keeps it in step.' })
  job(@Root() { id }: Export, @Ctx() { app, caller }: GraphqlContext) {
    return findJob(app, caller, jobId({ name: EXPORT_JOB }, id));
  }

  @FieldResolver(() => ExportCountsType, { description: 'Where its people stand now.' })
  counts(@Root() { id }: Export, @Ctx() { app, caller }: GraphqlContext) {
    return exportCounts(app, caller, id);
  }

  @FieldResolver(() => ExportFailurePage, { description: 'Those whom the provider turned down.' })
  failures(
    @Root() { id, name }: Export,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => PageArgs) page: PageArgs,
  ) {
    const reading = exportFailures(app, caller, id, page);
    return loggedPage(app, caller, { ...page, list: 'failures', of: { id, name } }, reading);
  }
}
