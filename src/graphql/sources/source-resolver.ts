import { Ctx, FieldResolver, Mutation, Query, Resolver, Root } from 'type-graphql';
import { findJob, retryJob } from '../../app/jobs/jobs.ts';
import { checkSourceInput, jobIdOfSource, previewSource } from '../../app/sources/sources.ts';
import { allLive, find, get } from '../../domain/catalog/lookup.ts';
import { conflict } from '../../domain/common/refusal.ts';
import * as commands from '../../domain/source/commands.ts';
import type { Source } from '../../domain/source/source.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, expectedVersionArg, idArg } from '../common/decorators.ts';
import { changed, created } from '../common/entity.ts';
import { JsonScalar } from '../common/scalars.ts';
import { JobType } from '../jobs/job-types.ts';
import {
  CreateSourceInput,
  PreviewSourceInput,
  SourceReadingType,
  SourceType,
  UpdateSourceInput,
} from './source-types.ts';

/** A query can read a whole database, so only an admin may write one. */
@Resolver(() => SourceType)
export class SourceResolver {
  @Query(() => SourceType, { nullable: true, description: 'One database source.' })
  source(@Ctx() { app, caller }: GraphqlContext, @idArg() id: string) {
    return find(app.read(caller), 'sources', id);
  }

  @Query(() => [SourceType], { description: 'The database sources, oldest first.' })
  sources(@Ctx() { app, caller }: GraphqlContext) {
    return allLive(app.read(caller), 'sources');
  }

  @Query(() => JsonScalar, {
    description: 'Runs a query and stores nothing. It answers with a table of `/imports/preview`.',
  })
  previewSource(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => PreviewSourceInput, 'What to try.') input: PreviewSourceInput,
  ) {
    return previewSource(app, caller, input);
  }

  @Mutation(() => SourceType, { description: 'Adds a source, which is then read at once.' })
  async createSource(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreateSourceInput, 'The new source.') input: CreateSourceInput,
  ) {
    const { app, caller } = context;
    app.authorize(caller, 'administer');
    await checkSourceInput(app, input);
    const command = commands.createSource(input, (url) => app.vault.seal(url));
    return created(context, 'sources', command);
  }

  @Mutation(() => SourceType, { description: 'Changes a source, which is then read at once.' })
  async updateSource(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateSourceInput, 'What changes.') input: UpdateSourceInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    const { app, caller } = context;
    app.authorize(caller, 'administer');
    await checkSourceInput(app, input);
    const command = commands.updateSource(id, input, (url) => app.vault.seal(url), expectedVersion);
    return changed(context, 'sources', id, command);
  }

  @Mutation(() => SourceType, { description: 'Deletes a source. What it stored stays.' })
  deleteSource(@Ctx() context: GraphqlContext, @idArg() id: string) {
    context.app.authorize(context.caller, 'administer');
    return changed(context, 'sources', id, commands.deleteSource(id));
  }

  @Mutation(() => SourceType, { description: 'Has a source read now, by its `job`.' })
  async runSource(@Ctx() { app, caller }: GraphqlContext, @idArg() id: string) {
    app.authorize(caller, 'edit');
    const source = get(app.catalog, 'sources', id);
    if (source.paused) throw conflict('This source is paused.', 'id');
    await retryJob(app, caller, jobIdOfSource(source));
    return source;
  }

  @FieldResolver(() => [SourceReadingType], {
    description: 'The last 50 that got through the rows, newest first.',
  })
  readings(@Ctx() { app }: GraphqlContext, @Root() { id }: Source) {
    return app.models.sources.readingsOf(id);
  }

  @FieldResolver(() => JobType, {
    nullable: true,
    description: 'It reads the source, and has the error if that fails.',
  })
  job(@Ctx() { app, caller }: GraphqlContext, @Root() source: Source) {
    return findJob(app, caller, jobIdOfSource(source));
  }
}
