import type { Entity, Fact, Fields } from '../catalog/entity.ts';
import type { Interval } from '../results/period.ts';
import type { Range } from './range.ts';

export interface Match {
  readonly event: string;
  readonly filter?: string | null;
}

interface Trend {
  readonly match: Match;
  readonly measure: 'EVENTS' | 'PEOPLE' | 'REVENUE';
  readonly interval: Interval;
  readonly breakdown?: string | null;
}

interface Funnel {
  readonly steps: readonly Match[];
  readonly windowDays: number;
}

interface Retention {
  readonly start: Match;
  readonly returning: Match;
  readonly interval: Interval;
}

/** Exactly one is set. It is stored as written, and read by the rules of the day on which it is asked. */
export interface Question {
  readonly trend?: Trend | null;
  readonly funnel?: Funnel | null;
  readonly retention?: Retention | null;
  readonly revenue?: boolean | null;
}

/** It holds a question and no answer, so nothing about anyone. */
export interface Report extends Entity {
  readonly description: string | null;
  readonly range: Range;
  readonly audienceId: string | null;
  readonly question: Question;
}

export type ReportEvent =
  | Fact<'ReportCreated', Fields<Report>>
  | Fact<'ReportUpdated', Partial<Fields<Report>>>
  | Fact<'ReportDeleted'>;
