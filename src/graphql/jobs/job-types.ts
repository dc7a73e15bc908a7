import { ArgsType, ID, Int } from 'type-graphql';
import type { JobFilter, JobStatus } from '../../app/jobs/jobs.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { RunStatus } from '../../domain/job/job.ts';
import { enumType, field, objectType, optionalField } from '../common/decorators.ts';
import { pageType } from '../common/paging.ts';
import { DateTime } from '../common/scalars.ts';

export const JobStatusEnum = enumType<JobStatus>('JobStatus', 'How a job stands.', {
  IDLE: 'It has nothing to do.',
  WAITING: 'It has work, and waits for a worker or for what `waitingFor` says.',
  RUNNING: 'A worker has it.',
  FAILING: 'Its last run failed. It is tried again by itself.',
  CANCELLED: 'It stays still until it is retried.',
});

const RunStatusEnum = enumType<RunStatus>('JobRunStatus', 'How a run ended.', {
  RUNNING: 'It has not ended.',
  SUCCEEDED: 'It did all that it could.',
  FAILED: 'An error ended it. What it had done stands.',
  INTERRUPTED: 'It was cancelled, or its worker stopped. What it had done stands.',
});

@objectType('JobRun', 'One run of a job.')
export class JobRunType {
  @field(() => ID, "The run's own id.")
  id!: string;

  @field(() => ID, 'The job.')
  jobId!: string;

  @field(() => RunStatusEnum, 'How it ended.')
  status!: RunStatus;

  @field(() => DateTime, 'When it started.')
  startedAt!: Instant;

  @optionalField(() => DateTime, 'When it ended, if it has.')
  finishedAt?: Instant;

  @field(() => Int, 'How many people or events it has dealt with.')
  done!: number;

  @field(() => Int, 'How many more were refused for good.')
  failed!: number;

  @optionalField(() => Int, 'How many it has to deal with in all, where that is known.')
  total?: number;

  @optionalField(() => String, 'Why it failed.')
  error?: string;
}

export const JobRunPage = pageType('JobRun', JobRunType);

@objectType('Job', 'Standing background work, such as keeping one export in step.')
export class JobType {
  @field(() => ID, 'Its kind and its subject.')
  id!: string;

  @field(() => String, 'What sort of work it is, such as `export`.')
  kind!: string;

  @field(() => ID, 'What it works on.')
  subject!: string;

  @field(() => String, 'Its name for people.')
  title!: string;

  @field(() => Int, 'How many runs in a row have failed.')
  failures!: number;

  @optionalField(() => String, 'Why it last failed, until a run succeeds.')
  error?: string;

  @optionalField(() => DateTime, 'When its back-off ends or its schedule calls for a run.')
  nextRunAt?: Instant;

  @optionalField(() => JobRunType, 'The run in hand, or else the latest.')
  lastRun?: JobRunType;
}

@ArgsType()
export class JobArgs implements JobFilter {
  @optionalField(() => ID, 'Only this job.')
  id?: string | null;

  @optionalField(() => String, 'Only jobs of this kind.')
  kind?: string | null;

  @optionalField(() => ID, 'Only the jobs of this audience.')
  audience?: string | null;

  @optionalField(() => ID, 'Only the jobs of this connection.')
  connection?: string | null;
}
