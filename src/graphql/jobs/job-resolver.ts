import {
  Args,
  Ctx,
  FieldResolver,
  ID,
  Int,
  Mutation,
  Query,
  Resolver,
  Root,
  Subscription,
} from 'type-graphql';
import * as jobs from '../../app/jobs/jobs.ts';
import type { Audience } from '../../domain/audience/audience.ts';
import { AudienceType } from '../audiences/audience-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg } from '../common/decorators.ts';
import { lookUp } from '../common/entity.ts';
import { PageArgs } from '../common/paging.ts';
import { ConnectionType } from '../connections/connection-types.ts';
import { JobArgs, JobRunPage, JobStatusEnum, JobType } from './job-types.ts';

const jobIdArg = () => arg('id', () => ID, "The job's id.");

@Resolver(() => JobType)
export class JobResolver {
  @Query(() => [JobType], { description: 'The background jobs.' })
  jobs(@Ctx() { app, caller }: GraphqlContext, @Args(() => JobArgs) filter: JobArgs) {
    return jobs.listJobs(app, caller, filter);
  }

  @Query(() => JobType, { nullable: true, description: 'One background job.' })
  job(@Ctx() { app, caller }: GraphqlContext, @jobIdArg() id: string) {
    return jobs.findJob(app, caller, id);
  }

  @Mutation(() => JobType, { description: 'Stops a job, and keeps it still until it is retried.' })
  cancelJob(@Ctx() { app, caller }: GraphqlContext, @jobIdArg() id: string) {
    return jobs.cancelJob(app, caller, id);
  }

  @Mutation(() => JobType, { description: 'Runs a job as soon as its provider allows.' })
  retryJob(@Ctx() { app, caller }: GraphqlContext, @jobIdArg() id: string) {
    return jobs.retryJob(app, caller, id);
  }

  @Subscription(() => JobType, {
    description: 'A job each time it starts, progresses or ends, on any node.',
    subscribe: ({ args, context }) => jobs.watchJobs(context.app, context.caller, args),
  })
  jobChanged(@Root() job: jobs.JobView, @Args(() => JobArgs) _filter: JobArgs) {
    return job;
  }

  @FieldResolver(() => JobStatusEnum, { description: 'How it stands.' })
  status(@Root() job: jobs.JobView, @Ctx() { app }: GraphqlContext) {
    return jobs.statusOf(app, job);
  }

  @FieldResolver(() => String, {
    nullable: true,
    description: 'What holds its work back, other than a failure of its own.',
  })
  waitingFor(@Root() job: jobs.JobView, @Ctx() { app }: GraphqlContext) {
    return jobs.waitingFor(app, job);
  }

  @FieldResolver(() => Int, { description: 'How many people are waiting for it now.' })
  backlog(@Root() job: jobs.JobView, @Ctx() { app }: GraphqlContext) {
    return jobs.backlogOf(app, job);
  }

  @FieldResolver(() => Int, {
    description: 'For an export, how many people the provider has turned down. See `retryRefused`.',
  })
  refused(@Root() job: jobs.JobView, @Ctx() { app }: GraphqlContext) {
    return jobs.refusedBy(app, job);
  }

  @FieldResolver(() => ConnectionType, { nullable: true, description: 'The connection it calls.' })
  connection(@Root() { connectionId }: jobs.JobView, @Ctx() { app, caller }: GraphqlContext) {
    return lookUp(app.read(caller), 'connections', connectionId ?? null);
  }

  @FieldResolver(() => AudienceType, { nullable: true, description: 'The audience it works on.' })
  audience(@Root() { audienceId }: jobs.JobView, @Ctx() { app, caller }: GraphqlContext) {
    return lookUp(app.read(caller), 'audiences', audienceId ?? null);
  }

  @FieldResolver(() => JobRunPage, { description: 'Its latest 200 runs, newest first.' })
  runs(
    @Root() { id }: jobs.JobView,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => PageArgs) page: PageArgs,
  ) {
    return jobs.listRuns(app, caller, { id }, page);
  }
}

@Resolver(() => AudienceType)
export class AudienceJobResolver {
  @FieldResolver(() => [JobType], { description: 'The jobs that work on it.' })
  jobs(@Root() { id }: Audience, @Ctx() { app, caller }: GraphqlContext) {
    return jobs.listJobs(app, caller, { audience: id });
  }

  @FieldResolver(() => JobRunPage, { description: 'The latest runs of its jobs, newest first.' })
  jobLog(
    @Root() { id }: Audience,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => PageArgs) page: PageArgs,
  ) {
    return jobs.listRuns(app, caller, { audience: id }, page);
  }
}
