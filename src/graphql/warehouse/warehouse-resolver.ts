import { Ctx, FieldResolver, Mutation, Query, Resolver, Root } from 'type-graphql';
import { findJob, retryJob } from '../../app/jobs/jobs.ts';
import { jobIdOfWarehouseExport, NO_EXPORT_DIR } from '../../app/warehouse/write-batch.ts';
import { allLive, get } from '../../domain/catalog/lookup.ts';
import { conflict } from '../../domain/common/refusal.ts';
import * as commands from '../../domain/warehouse/commands.ts';
import type { WarehouseExport } from '../../domain/warehouse/warehouse-export.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, expectedVersionArg, idArg } from '../common/decorators.ts';
import { changed, created } from '../common/entity.ts';
import { JobType } from '../jobs/job-types.ts';
import {
  CreateWarehouseExportInput,
  UpdateWarehouseExportInput,
  WarehouseBatchType,
  WarehouseExportType,
} from './warehouse-types.ts';

@Resolver(() => WarehouseExportType)
export class WarehouseResolver {
  @Query(() => [WarehouseExportType], { description: 'The warehouse exports, oldest first.' })
  warehouseExports(@Ctx() { app, caller }: GraphqlContext) {
    return allLive(app.read(caller), 'warehouseExports');
  }

  @Query(() => Boolean, { description: 'Whether the operator has set `BATON_EXPORT_DIR`.' })
  hasExportDir(@Ctx() { app, caller }: GraphqlContext) {
    app.authorize(caller, 'read');
    return app.exportDir !== undefined;
  }

  @Mutation(() => WarehouseExportType, { description: 'Adds an export, which starts at once.' })
  createWarehouseExport(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreateWarehouseExportInput, 'The new export.')
    input: CreateWarehouseExportInput,
  ) {
    context.app.authorize(context.caller, 'administer');
    if (context.app.exportDir === undefined) throw conflict(NO_EXPORT_DIR);
    return created(context, 'warehouseExports', commands.createWarehouseExport(input));
  }

  @Mutation(() => WarehouseExportType, { description: 'Changes, pauses or resumes an export.' })
  updateWarehouseExport(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateWarehouseExportInput, 'What changes.')
    input: UpdateWarehouseExportInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    context.app.authorize(context.caller, 'administer');
    const command = commands.updateWarehouseExport(id, input, expectedVersion);
    return changed(context, 'warehouseExports', id, command);
  }

  @Mutation(() => WarehouseExportType, { description: 'Deletes an export. Its files stay.' })
  deleteWarehouseExport(@Ctx() context: GraphqlContext, @idArg() id: string) {
    context.app.authorize(context.caller, 'administer');
    return changed(context, 'warehouseExports', id, commands.deleteWarehouseExport(id));
  }

  @Mutation(() => WarehouseExportType, { description: 'Has a batch written now, by its `job`.' })
  async runWarehouseExport(@Ctx() { app, caller }: GraphqlContext, @idArg() id: string) {
    app.authorize(caller, 'edit');
    const exported = get(app.catalog, 'warehouseExports', id);
    if (exported.paused) throw conflict('This export is paused.', 'id');
    await retryJob(app, caller, jobIdOfWarehouseExport(exported));
    return exported;
  }

  @FieldResolver(() => [WarehouseBatchType], { description: 'The last 50, newest first.' })
  batches(@Ctx() { app }: GraphqlContext, @Root() { id }: WarehouseExport) {
    return app.models.warehouse.of(id).batches;
  }

  @FieldResolver(() => JobType, {
    nullable: true,
    description: 'It writes the files, and has the error if that fails.',
  })
  job(@Ctx() { app, caller }: GraphqlContext, @Root() exported: WarehouseExport) {
    return findJob(app, caller, jobIdOfWarehouseExport(exported));
  }
}
