import { lookalikeJob } from '../audiences/lookalike/lookalike-job.ts';
import { broadcastJob } from '../broadcasts/broadcast-job.ts';
import { exportJob } from '../exports/export-job.ts';
import { feedbackJob } from '../feedback/feedback-job.ts';
import { sendJob, transactionalJob } from '../outbox/send-job.ts';
import { queueJob } from '../triggers/queue-job.ts';
import type { JobKind } from './job-kind.ts';

export const JOB_KINDS: readonly JobKind[] = [
  broadcastJob,
  exportJob,
  feedbackJob,
  lookalikeJob,
  queueJob,
  sendJob,
  transactionalJob,
];
