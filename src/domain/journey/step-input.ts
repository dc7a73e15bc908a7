// Steps as the API takes and gives them.

import { ruleScopeOf } from '../audience/reference.ts';
import type { Context } from '../catalog/context.ts';
import {
  boundedList,
  boundedText,
  integerBetween,
  LABEL_LENGTH_MAX,
  numberBetween,
} from '../catalog/input.ts';
import { badInput, limitExceeded, underField, within } from '../common/refusal.ts';
import { DAY_MS, SECOND_MS, validTimeOfDay } from '../common/time.ts';
import type { VehicleInput } from '../experience/input.ts';
import { validVehicle, vehicleAsInput } from '../experience/vehicle-input.ts';
import { type RulesInput, ruleFromInput } from '../rules/input.ts';
import { ruleAsInput } from '../rules/rule-sets.ts';
import { optionalTopicId } from '../topic/commands.ts';
import {
  type AwaitedInput,
  awaitedAsInput,
  validAwaited,
  validEventFilter,
} from './event-match-input.ts';
import type { Case, Step } from './step.ts';
import { validUpdate } from './update.ts';

export const WAIT_SECONDS_MAX = (5 * 366 * DAY_MS) / SECOND_MS;
const PATHS_MAX = 20;
const STEP_ID = /^[\w-]{1,64}$/;
/** Three arms of 33.3 percent are meant to be even. */
const PERCENT_SLACK = 0.5;

/** How a filter's text names the object with this id. */
type NameOf = (id: string) => string;

type Steps = readonly StepInput[];

export interface CaseInput {
  readonly person?: RulesInput | null;
  readonly event?: string | null;
  readonly steps: Steps;
}

interface Kinds {
  readonly send: {
    readonly vehicle: VehicleInput;
    readonly topic?: string | null;
    readonly transactional?: boolean | null;
  };
  readonly wait: {
    readonly seconds?: number | null;
    readonly until?: string | null;
    readonly weekdays?: readonly number[] | null;
  };
  readonly waitFor: {
    readonly match: AwaitedInput;
    readonly seconds: number;
    readonly then?: Steps | null;
    readonly otherwise?: Steps | null;
  };
  readonly branch: { readonly cases: readonly CaseInput[]; readonly otherwise?: Steps | null };
  readonly split: readonly { readonly percent: number; readonly steps: Steps }[];
  readonly update: unknown;
  readonly exit: boolean;
}

export type StepInput = { readonly id: string; readonly name?: string | null } & {
  readonly [Kind in keyof Kinds]?: Kinds[Kind] | null;
};

const KINDS = ['send', 'wait', 'waitFor', 'branch', 'split', 'update', 'exit'] as const;

export function validSteps(inputs: Steps, context: Context): Step[] {
  return new StepReader(context).path('steps', inputs, 0);
}

/** Checks a tree from the top, so that one past a limit is refused before the rest is read. */
class StepReader {
  private readonly ids = new Set<string>();

  constructor(private readonly context: Context) {}

  path(field: string, inputs: Steps | null | undefined, depth: number): Step[] {
    const { journeyDepth } = this.context.limits;
    if (inputs?.length && depth > journeyDepth) {
      const message = `A journey's paths nest at most ${journeyDepth} deep.`;
      throw limitExceeded('journeyDepth', message, field);
    }
    return (inputs ?? []).map((input, index) =>
      within(`${field}.${index}`, () => this.step(input, depth + 1)),
    );
  }

  private step(input: StepInput, depth: number): Step {
    const named = {
      id: this.claim(input.id),
      name: boundedText('name', input.name, LABEL_LENGTH_MAX),
    };
    const given = KINDS.filter((kind) => input[kind] != null && input[kind] !== false);
    if (given.length !== 1) {
      throw badInput('id', `The step "${input.id}" needs exactly one of ${KINDS.join(', ')}.`);
    }

    const { send, wait, waitFor, branch, split, update } = input;
    if (send) return { ...named, ...within('send', () => this.send(send)) };
    if (wait) return { ...named, ...within('wait', () => validWait(wait)) };
    if (waitFor) return { ...named, ...within('waitFor', () => this.waitFor(waitFor, depth)) };
    if (branch) return { ...named, ...within('branch', () => this.branch(branch, depth)) };
    if (split) return { ...named, ...this.split(split, depth) };
    if (input.exit) return { ...named, kind: 'exit' };
    return { ...named, kind: 'update', fields: validUpdate(update, this.context) };
  }

  private claim(id: string): string {
    const { journeySteps } = this.context.limits;
    if (!STEP_ID.test(id)) {
      throw badInput('id', "A step's id is 1 to 64 letters, digits, underscores or hyphens.");
    }
    if (this.ids.has(id)) throw badInput('id', `Two steps have the id "${id}".`);
    if (this.ids.add(id).size <= journeySteps) return id;
    throw limitExceeded('journeySteps', `A journey has at most ${journeySteps} steps.`, 'id');
  }

  private send(input: Kinds['send']) {
    const vehicle = within('vehicle', () => validVehicle(input.vehicle, this.context));
    if (vehicle.mode !== 'send') {
      throw badInput(
        'vehicle',
        'A step needs a provider that sends mail, texts, push or webhooks.',
      );
    }
    const transactional = input.transactional ?? false;
    const topicId = optionalTopicId(this.context.catalog, input.topic);
    if (topicId && transactional) {
      throw badInput('topic', 'The message is transactional, so no topic applies to it.');
    }
    return { kind: 'send', vehicle, ...(topicId && { topicId }), transactional } as const;
  }

  private waitFor(input: Kinds['waitFor'], depth: number) {
    return {
      kind: 'waitFor',
      match: within('match', () => validAwaited(input.match, this.context)),
      seconds: integerBetween('seconds', input.seconds, 0, WAIT_SECONDS_MAX),
      paths: [this.path('then', input.then, depth), this.path('otherwise', input.otherwise, depth)],
    } as const;
  }

  private branch(input: Kinds['branch'], depth: number) {
    const given = boundedList('cases', input.cases, PATHS_MAX);
    if (given.length === 0) throw badInput('cases', 'A branch needs at least one case.');

    const cases = given.map((each, index) => within(`cases.${index}`, () => this.case(each)));
    const paths = given.map(({ steps }, index) => this.path(`cases.${index}.steps`, steps, depth));
    paths.push(this.path('otherwise', input.otherwise, depth));
    return { kind: 'branch', cases, paths } as const;
  }

  private case({ person, event }: CaseInput): Case {
    const { context } = this;
    if (!person && !event?.trim()) {
      throw badInput('person', 'A case needs rules on the person, a filter on the event, or both.');
    }
    return {
      person: person
        ? within('person', () => ruleFromInput(person, ruleScopeOf(context)).rule)
        : null,
      event: event?.trim() ? underField('event', () => validEventFilter(event, context)) : null,
    };
  }

  private split(input: Kinds['split'], depth: number) {
    const arms = boundedList('split', input, PATHS_MAX);
    const percents = arms.map(({ percent }, index) =>
      within(`split.${index}`, () => numberBetween('percent', percent, 0, 100)),
    );
    const total = percents.reduce((sum, percent) => sum + percent, 0);
    if (Math.abs(total - 100) > PERCENT_SLACK) {
      throw badInput('split', `A split's arms must add up to 100 percent, not ${total}.`);
    }

    const paths = arms.map(({ steps }, index) => this.path(`split.${index}.steps`, steps, depth));
    return { kind: 'split', percents, paths } as const;
  }
}

function validWait({ seconds, until, weekdays }: Kinds['wait']) {
  if (weekdays?.length === 0) throw badInput('weekdays', 'Give at least one weekday, or none.');
  const days = weekdays?.map((day) => integerBetween('weekdays', day, 1, 7));
  return {
    kind: 'wait',
    seconds: integerBetween('seconds', seconds ?? 0, 0, WAIT_SECONDS_MAX),
    until: until == null ? null : validTimeOfDay('until', until),
    weekdays: days ? [...new Set(days)].sort() : null,
  } as const;
}

/** The input that would make these steps. */
export function stepsAsInput(steps: readonly Step[] = [], nameOf?: NameOf): StepInput[] {
  return steps.map((step) => ({ id: step.id, name: step.name, ...kindAsInput(step, nameOf) }));
}

function kindAsInput(step: Step, nameOf?: NameOf): Omit<StepInput, 'id'> {
  switch (step.kind) {
    case 'send':
      return {
        send: {
          vehicle: vehicleAsInput(step.vehicle),
          ...(step.topicId && { topic: step.topicId }),
          transactional: step.transactional,
        },
      };
    case 'wait':
      return { wait: { seconds: step.seconds, until: step.until, weekdays: step.weekdays } };
    case 'waitFor': {
      const [then, otherwise] = step.paths.map((path) => stepsAsInput(path, nameOf));
      const match = awaitedAsInput(step.match);
      return { waitFor: { match, seconds: step.seconds, then, otherwise } };
    }
    case 'branch': {
      const cases = step.cases.map(({ person, event }, index) => ({
        person: person && ruleAsInput(person, nameOf),
        event: event?.filter ?? null,
        steps: stepsAsInput(step.paths[index], nameOf),
      }));
      return { branch: { cases, otherwise: stepsAsInput(step.paths.at(-1), nameOf) } };
    }
    case 'split':
      return {
        split: step.percents.map((percent, index) => ({
          percent,
          steps: stepsAsInput(step.paths[index], nameOf),
        })),
      };
    case 'update':
      return { update: step.fields };
    case 'exit':
      return { exit: true };
  }
}
