import type { EndCode } from './events.ts';
import { currentVisit, type Run } from './run.ts';

export interface StepCount {
  entered: number;
  waiting: number;
  /** How many took each of its paths. */
  paths: number[];
}

/** One journey's runs, whatever their version. It is plain JSON. */
export interface Counts {
  started: number;
  open: number;
  /** The open ones, by the number of their version. */
  openByVersion: Record<number, number>;
  endings: Partial<Record<EndCode, number>>;
  /** By step id, after a prefix that keeps an id such as `__proto__` harmless. */
  steps: Record<string, StepCount>;
}

const PREFIX = '#';

export function noCounts(): Counts {
  return { started: 0, open: 0, openByVersion: {}, endings: {}, steps: {} };
}

export function countAt(counts: Counts, stepId: string): StepCount {
  return counts.steps[PREFIX + stepId] ?? { entered: 0, waiting: 0, paths: [] };
}

export function countedStepIds({ steps }: Counts): string[] {
  return Object.keys(steps).map((key) => key.slice(PREFIX.length));
}

/** Adds a run, or takes it out again. */
export function countRun(counts: Counts, run: Run, sign: 1 | -1): void {
  counts.started += sign;
  if (run.ended) counts.endings[run.ended.code] = (counts.endings[run.ended.code] ?? 0) + sign;
  else {
    counts.open += sign;
    counts.openByVersion[run.version] = (counts.openByVersion[run.version] ?? 0) + sign;
  }

  for (const visit of run.visits) {
    const step = countAt(counts, visit.stepId);
    counts.steps[PREFIX + visit.stepId] = step;
    step.entered += sign;
    if (visit === currentVisit(run)) step.waiting += sign;
    if (visit.path === undefined) continue;
    while (step.paths.length <= visit.path) step.paths.push(0);
    step.paths[visit.path] = (step.paths[visit.path] ?? 0) + sign;
  }
}
