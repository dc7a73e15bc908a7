import { exportJob } from '../exports/export-job.ts';
import type { JobKind } from './job-kind.ts';

export const JOB_KINDS: readonly JobKind[] = [exportJob];
