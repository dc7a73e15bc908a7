import type { App } from '../app/app.ts';
import type { JobKind } from '../app/jobs/job-kind.ts';
import { broadcastJob } from './kinds/broadcast-job.ts';
import { exportJob } from './kinds/export-job.ts';
import { feedJob } from './kinds/feed-job.ts';
import { feedbackJob } from './kinds/feedback-job.ts';
import { lookalikeJob } from './kinds/lookalike-job.ts';
import { queueJob } from './kinds/queue-job.ts';
import { sendJob, transactionalJob } from './kinds/send-job.ts';
import { sourceJob } from './kinds/source-job.ts';
import { warehouseJob } from './kinds/warehouse-job.ts';

export const JOB_KINDS: readonly JobKind<App>[] = [
  broadcastJob,
  exportJob,
  feedJob,
  feedbackJob,
  lookalikeJob,
  queueJob,
  sendJob,
  transactionalJob,
  sourceJob,
  warehouseJob,
];
