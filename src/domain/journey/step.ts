import { memoized } from '../catalog/memo.ts';
import type { JsonObject } from '../common/json.ts';
import type { Vehicle } from '../experience/vehicle.ts';
import type { Rule } from '../rules/rule.ts';
import type { Awaited, EventFilter } from './event-match.ts';

interface Named {
  /** Unique in its journey. It keeps a step's counts and its message from version to version. */
  readonly id: string;
  readonly name: string | null;
}

/** A run takes one of its paths, and then goes on with what follows the step. */
interface Fork extends Named {
  readonly paths: readonly (readonly Step[])[];
}

export interface SendStep extends Named {
  readonly kind: 'send';
  readonly vehicle: Vehicle;
  readonly topicId?: string;
  readonly transactional: boolean;
}

export interface WaitStep extends Named {
  readonly kind: 'wait';
  readonly seconds: number;
  /** A time of day in the person's zone. */
  readonly until: string | null;
  /** 1 is Monday. */
  readonly weekdays: readonly number[] | null;
}

/** Its paths are for when the event comes, and for when the time is up. */
export interface WaitForStep extends Fork {
  readonly kind: 'waitFor';
  readonly match: Awaited;
  readonly seconds: number;
}

export interface Case {
  readonly person: Rule | null;
  readonly event: EventFilter | null;
}

/** It has a path for each case, and a last one for when none holds. */
export interface BranchStep extends Fork {
  readonly kind: 'branch';
  readonly cases: readonly Case[];
}

export interface SplitStep extends Fork {
  readonly kind: 'split';
  readonly percents: readonly number[];
}

export interface UpdateStep extends Named {
  readonly kind: 'update';
  readonly fields: JsonObject;
}

export interface ExitStep extends Named {
  readonly kind: 'exit';
}

export type Step =
  SendStep | WaitStep | WaitForStep | BranchStep | SplitStep | UpdateStep | ExitStep;

export function pathsOf(step: Step): readonly (readonly Step[])[] {
  return 'paths' in step ? step.paths : [];
}

export interface PlacedStep {
  readonly step: Step;
  /** What comes once it, and the path that it chose, are done. */
  readonly next: Step | undefined;
}

/** Every step of a tree by id, each before those in its paths. */
export const stepsById = memoized((steps: readonly Step[]): ReadonlyMap<string, PlacedStep> => {
  const placed = new Map<string, PlacedStep>();
  const place = (path: readonly Step[], after: Step | undefined) => {
    for (const [index, step] of path.entries()) {
      const next = path[index + 1] ?? after;
      placed.set(step.id, { step, next });
      for (const inner of pathsOf(step)) place(inner, next);
    }
  };
  place(steps, undefined);
  return placed;
});

export function stepsOfKind<Kind extends Step['kind']>(steps: readonly Step[], kind: Kind) {
  return [...stepsById(steps).values()]
    .map(({ step }) => step)
    .filter((step): step is Step & { readonly kind: Kind } => step.kind === kind);
}

export function labelOf({ id, name }: Step): string {
  return name ?? id;
}

export function nameOfPath(step: Step, path: number): string {
  if (step.kind === 'split') return `Drew arm ${path + 1}, of ${step.percents[path]}%`;
  if (step.kind !== 'branch') return path === 0 ? 'The event came' : 'The time ran out';
  return path < step.cases.length ? `Case ${path + 1} held` : 'No case held';
}
