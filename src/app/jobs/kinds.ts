import { lookalikeJob } from '../audiences/lookalike/lookalike-job.ts';
import { exportJob } from '../exports/export-job.ts';
import { feedbackJob } from '../feedback/feedback-job.ts';
import { queueJob } from '../sends/queue-job.ts';
import { sendJob } from '../sends/send-job.ts';
import type { JobKind } from './job-kind.ts';

export const JOB_KINDS: readonly JobKind[] = [
  exportJob,
  feedbackJob,
  lookalikeJob,
  queueJob,
  sendJob,
];
