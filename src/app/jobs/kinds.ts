import type { JobKind } from './job-kind.ts';

export const JOB_KINDS: readonly JobKind[] = [];
