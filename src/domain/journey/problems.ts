// What is wrong with a draft, or unlikely to be meant. A draft may be saved with any of it.
import { isActive } from '../audience/audience.ts';
import type { Context } from '../catalog/context.ts';
import { namesInLiquid } from '../content/detail.ts';
import { sourceDetail } from '../mail/source.ts';
import type { Awaited } from './event-match.ts';
import type { Definition } from './journey.ts';
import { audiencesUsedBy } from './ownership.ts';
import { labelOf, pathsOf, type Step, stepsById, stepsOfKind } from './step.ts';
import { readsTrigger } from './update.ts';

export interface Problem {
  /** An error keeps the draft from being published. */
  readonly severity: 'ERROR' | 'WARNING';
  readonly code: ProblemCode;
  readonly stepId?: string;
  readonly message: string;
}

export type ProblemCode =
  | 'NO_STEPS'
  | 'MESSAGE'
  | 'MAIL_CHECK'
  | 'NO_COUPON'
  | 'DEAD_END'
  | 'UNREACHABLE'
  | 'NEEDS_EVENT'
  | 'NEEDS_KEY'
  | 'UNKNOWN_STEP'
  | 'AUDIENCE_GONE'
  | 'UNKNOWN_FIELD'
  | 'NO_GOAL'
  | 'UNTRUSTED';

type Surroundings = Pick<Context, 'catalog' | 'fieldOf'>;
type Check = (definition: Definition, context: Surroundings) => Problem[];

export function error(code: ProblemCode, message: string, step?: Step): Problem {
  return { severity: 'ERROR', code, stepId: step?.id, message };
}

export function warning(code: ProblemCode, message: string, step?: Step): Problem {
  return { ...error(code, message, step), severity: 'WARNING' };
}

const hasSteps: Check = ({ steps }) =>
  steps.length > 0 ? [] : [error('NO_STEPS', 'The journey has no steps.')];

const hasItsAudiences: Check = (definition, { catalog }) =>
  [...new Set(audiencesUsedBy(definition))].flatMap((id) => {
    const audience = catalog.audiences.get(id);
    const message = `The audience "${audience?.name}" is deleted or expired.`;
    return isActive(audience) ? [] : error('AUDIENCE_GONE', message);
  });

const hasEventWhereNeeded: Check = ({ trigger, steps }) => {
  if (trigger.kind === 'event') return [];
  const filtered = stepsOfKind(steps, 'branch').filter(({ cases }) => cases.some((c) => c.event));
  const owed = stepsOfKind(steps, 'send').filter(({ transactional }) => transactional);
  const needs = (step: Step, what: string) =>
    error('NEEDS_EVENT', `"${labelOf(step)}" ${what}, which needs an event as trigger.`, step);

  return [
    ...filtered.map((step) => needs(step, 'asks about the trigger event')),
    ...owed.map((step) => needs(step, 'is transactional')),
  ];
};

const awaitsWhatCanCome: Check = ({ key, exitOn, steps }) => {
  const check = ({ event, sameKey, stepId }: Awaited, step?: Step): Problem[] => {
    if (sameKey && key === null) {
      return [error('NEEDS_KEY', `"${event}" must have the run's key, and there is none.`, step)];
    }
    if (stepId === null || stepsById(steps).get(stepId)?.step.kind === 'send') return [];
    const message = `"${event}" must be about the step "${stepId}", which is no message here.`;
    return [error('UNKNOWN_STEP', message, step)];
  };
  return [
    ...exitOn.flatMap((exit) => check(exit)),
    ...stepsOfKind(steps, 'waitFor').flatMap((step) => check(step.match, step)),
  ];
};

function alwaysExits(step: Step): boolean {
  const paths = pathsOf(step);
  return (
    step.kind === 'exit' || (paths.length > 0 && paths.every((path) => path.some(alwaysExits)))
  );
}

/** A step is a dead end if no message or update can come of it, or after it. */
const leadsSomewhere: Check = ({ steps }) => {
  const placed = stepsById(steps);
  const actsFrom = new Map<Step, boolean>();
  // Each step comes before all that can follow it.
  for (const { step, next } of [...placed.values()].reverse()) {
    const paths = pathsOf(step);
    const onward = paths.length > 0 ? paths.map(([first]) => first ?? next) : [next];
    const acts = step.kind === 'send' || step.kind === 'update';
    actsFrom.set(step, acts || (step.kind !== 'exit' && onward.some((s) => s && actsFrom.get(s))));
  }

  const problemsIn = (path: readonly Step[]): Problem[] => {
    const exit = path.findIndex(alwaysExits);
    const [reached, cutOff] = exit < 0 ? [path] : [path.slice(0, exit + 1), path[exit + 1]];
    const idle = reached.find((step) => step.kind !== 'exit' && !actsFrom.get(step));
    const problems = reached
      .filter((step) => actsFrom.get(step))
      .flatMap(pathsOf)
      .flatMap(problemsIn);

    if (idle) {
      const message = `Nothing is sent or set at "${labelOf(idle)}", or after it.`;
      problems.push(warning('DEAD_END', message, idle));
    }
    if (cutOff) {
      const message = `Nobody reaches "${labelOf(cutOff)}", because every run exits before it.`;
      problems.push(warning('UNREACHABLE', message, cutOff));
    }
    return problems;
  };
  return problemsIn(steps);
};

const hasItsDate: Check = ({ trigger }, { fieldOf }) =>
  trigger.kind === 'date' && !fieldOf(trigger.field)
    ? [warning('UNKNOWN_FIELD', `Nobody has the field "${trigger.field}" yet.`)]
    : [];

const canMeasureLift: Check = ({ holdoutPercent, goalId }) =>
  holdoutPercent > 0 && goalId === null
    ? [warning('NO_GOAL', 'Without a goal, the holdout gets nothing and shows no lift.')]
    : [];

const saysWhatIsTrusted: Check = ({ trigger, steps }, { catalog }) =>
  stepsOfKind(trigger.kind === 'event' ? steps : [], 'send').flatMap((step) => {
    const detail = sourceDetail(catalog, step.vehicle);
    const showsItems = namesInLiquid(detail, 'items') || namesInLiquid(detail, 'item');
    const message = step.transactional
      ? `"${labelOf(step)}" is transactional, so only events sent with a secret key set it off.`
      : `For events from an unproven browser, "${labelOf(step)}" leaves out products that ` +
        'neither the catalogue nor a trusted event describes.';
    return step.transactional || showsItems ? warning('UNTRUSTED', message, step) : [];
  });

const saysWhatIsSet: Check = ({ trigger, steps }) =>
  stepsOfKind(trigger.kind === 'event' ? steps : [], 'update').flatMap((step) => {
    const message = `"${labelOf(step)}" sets no field from the event of an unproven browser.`;
    return readsTrigger(step.fields) ? warning('UNTRUSTED', message, step) : [];
  });

const CHECKS = [
  hasSteps,
  hasItsAudiences,
  hasEventWhereNeeded,
  awaitsWhatCanCome,
  leadsSomewhere,
  hasItsDate,
  canMeasureLift,
  saysWhatIsTrusted,
  saysWhatIsSet,
];

export function problemsOf(definition: Definition, context: Surroundings): Problem[] {
  return CHECKS.flatMap((check) => check(definition, context));
}
