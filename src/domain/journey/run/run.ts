import { amended } from '../../common/amended.ts';
import type { Instant } from '../../common/time.ts';
import type { Ending, RunEvent, RunEventData, RunTrigger } from './events.ts';

/** A run's time at one step. */
export interface Visit {
  readonly stepId: string;
  readonly at: Instant;
  /** When a wait is over. */
  readonly until?: Instant;
  readonly sendId?: string;
  readonly leftAt?: Instant;
  readonly path?: number;
}

/** One passage through a journey, by one person, for one key. */
export interface Run {
  readonly id: string;
  readonly journeyId: string;
  readonly version: number;
  /** The profile id that names its stream. That is the trigger's, so the two stay together in a split. */
  readonly owner: string;
  readonly trigger: RunTrigger;
  readonly visits: readonly Visit[];
  readonly ended?: Ending;
}

/** The latest trigger of one journey and stream that started no run. */
export type Decline = RunEventData['RunDeclined'] & Pick<Run, 'owner'>;

export function startedRun({ runId, ...data }: RunEventData['RunStarted'], owner: string): Run {
  return { id: runId, ...data, owner, visits: [] };
}

export function evolveRun(run: Run, event: RunEvent): Run {
  if (run.ended) return run;

  switch (event.type) {
    case 'StepEntered': {
      const { runId: _, ...visit } = event.data;
      return { ...run, visits: [...run.visits, visit] };
    }
    case 'StepLeft': {
      const { stepId, at: leftAt, path } = event.data;
      const leave = (visit: Visit) =>
        visit.stepId === stepId ? amended(visit, { leftAt, path }) : visit;
      return { ...run, visits: run.visits.map(leave) };
    }
    case 'RunEnded': {
      const { runId: _, sendId: __, ...ended } = event.data;
      return amended(run, { ended });
    }
    default:
      return run;
  }
}

/** The step at which an open run stands. */
export function currentVisit({ visits, ended }: Run): Visit | undefined {
  const last = visits.at(-1);
  return ended || last?.leftAt !== undefined ? undefined : last;
}

export function visitAt({ visits }: Run, stepId: string): Visit | undefined {
  return visits.find((visit) => visit.stepId === stepId);
}

export function isOpen({ ended }: Run): boolean {
  return ended === undefined;
}

export function oldestFirst(a: Run, b: Run): number {
  return a.trigger.at - b.trigger.at;
}
