// A journey's definition as the API takes and gives it.

import { optionalAudienceId, usableAudienceId } from '../audience/reference.ts';
import type { Context } from '../catalog/context.ts';
import {
  boundedList,
  boundedText,
  integerBetween,
  LABEL_LENGTH_MAX,
  numberBetween,
  oneOf,
  type Patch,
  patched,
  required,
} from '../catalog/input.ts';
import { badInput, within } from '../common/refusal.ts';
import { validTimeOfDay } from '../common/time.ts';
import { PRODUCT_CHANGES } from '../product/offer.ts';
import { checkPath } from '../profile/computed/value.ts';
import {
  type AwaitedInput,
  awaitedAsInput,
  type EventMatchInput,
  validAwaited,
  validEventMatch,
} from './event-match-input.ts';
import {
  type DateTrigger,
  type Definition,
  INTERESTS,
  type ProductTrigger,
  REENTRIES,
  type Trigger,
} from './journey.ts';
import { type StepInput, stepsAsInput, validSteps, WAIT_SECONDS_MAX } from './step-input.ts';

const EXITS_MAX = 20;
const OFFSET_DAYS_MAX = 3_660;
const YEARLY_OFFSET_DAYS_MAX = 364;
const INTEREST_DAYS = { usual: 30, max: 365 };
const DROP_PERCENT = { usual: 5, max: 99 };
const HOLDOUT_PERCENT_MAX = 100;

type DateTriggerInput = Pick<DateTrigger, 'field'> & Patch<Omit<DateTrigger, 'kind' | 'field'>>;

type ProductTriggerInput = Pick<ProductTrigger, 'change'> &
  Patch<Omit<ProductTrigger, 'kind' | 'change'>>;

export interface TriggerInput {
  readonly event?: EventMatchInput | null;
  readonly audience?: string | null;
  readonly includeCurrent?: boolean | null;
  readonly date?: DateTriggerInput | null;
  readonly product?: ProductTriggerInput | null;
}

export interface DefinitionInput {
  readonly trigger: TriggerInput;
  readonly key?: string | null;
  readonly audience?: string | null;
  readonly reentry?: string | null;
  readonly reentryGapSeconds?: number | null;
  readonly exitOn?: readonly AwaitedInput[] | null;
  readonly goal?: string | null;
  readonly holdoutPercent?: number | null;
  readonly steps: readonly StepInput[];
}

const BLANK: Omit<Definition, 'trigger'> = {
  key: null,
  audienceId: null,
  reentry: 'NEVER',
  reentryGapSeconds: 0,
  exitOn: [],
  goalId: null,
  holdoutPercent: 0,
  steps: [],
};

export function validDefinition(input: DefinitionInput, context: Context): Definition {
  const { trigger, ...rest } = input;
  return patchedDefinition({ ...BLANK, trigger: validTrigger(trigger, context) }, rest, context);
}

export function patchedDefinition(
  current: Definition,
  input: Patch<DefinitionInput>,
  context: Context,
): Definition {
  const { catalog } = context;
  const definition: Definition = {
    trigger: patched(current.trigger, input.trigger, (trigger) =>
      validTrigger(required('trigger', trigger), context),
    ),
    key: patched(current.key, input.key, validKey),
    audienceId: patched(current.audienceId, input.audience, (audience) =>
      optionalAudienceId(catalog, 'audience', audience),
    ),
    reentry: patched(current.reentry, input.reentry, (reentry) =>
      oneOf('reentry', reentry ?? BLANK.reentry, REENTRIES),
    ),
    reentryGapSeconds: patched(current.reentryGapSeconds, input.reentryGapSeconds, (seconds) =>
      integerBetween('reentryGapSeconds', seconds ?? 0, 0, WAIT_SECONDS_MAX),
    ),
    exitOn: patched(current.exitOn, input.exitOn, (exits) =>
      boundedList('exitOn', exits, EXITS_MAX).map((exit, index) =>
        within(`exitOn.${index}`, () => validAwaited(exit, context)),
      ),
    ),
    goalId: patched(current.goalId, input.goal, (goal) =>
      optionalAudienceId(catalog, 'goal', goal),
    ),
    holdoutPercent: patched(current.holdoutPercent, input.holdoutPercent, (percent) =>
      numberBetween('holdoutPercent', percent ?? 0, 0, HOLDOUT_PERCENT_MAX),
    ),
    steps: patched(current.steps, input.steps, (steps) =>
      validSteps(required('steps', steps), context),
    ),
  };

  if (definition.key === null || definition.trigger.kind === 'event') return definition;
  throw badInput('key', 'A key is a path in the trigger event, so it needs an event as trigger.');
}

function validKey(input: string | null): string | null {
  const path = boundedText('key', input, LABEL_LENGTH_MAX);
  if (path !== null) checkPath('key', path);
  return path;
}

function validTrigger(input: TriggerInput, context: Context): Trigger {
  const { event, audience, date, product } = input;
  if ([event, audience, date, product].filter((each) => each != null).length !== 1) {
    throw badInput('trigger', 'A trigger is exactly one of event, audience, date and product.');
  }
  if (input.includeCurrent && audience == null) {
    throw badInput('trigger.includeCurrent', 'Only an audience has current members.');
  }

  if (product) return within('trigger.product', () => validProductTrigger(product));
  if (date) return within('trigger.date', () => validDateTrigger(date, context));
  if (event) {
    return { kind: 'event', match: within('trigger.event', () => validEventMatch(event, context)) };
  }
  const audienceId = usableAudienceId(context.catalog, 'trigger.audience', audience ?? '');
  return { kind: 'audience', audienceId, includeCurrent: input.includeCurrent ?? false };
}

function validDateTrigger(input: DateTriggerInput, { fieldOf }: Context): DateTrigger {
  const field = required('field', boundedText('field', input.field, LABEL_LENGTH_MAX));
  const type = fieldOf(field)?.type ?? 'date';
  if (type !== 'date' && field !== 'birthDate') {
    throw badInput('field', `"${field}" is a ${type} field, and a date trigger needs a date.`);
  }

  const yearly = input.yearly ?? false;
  const daysMax = yearly ? YEARLY_OFFSET_DAYS_MAX : OFFSET_DAYS_MAX;
  const offsetDays = integerBetween('offsetDays', input.offsetDays ?? 0, -daysMax, daysMax);
  return { kind: 'date', field, offsetDays, yearly, at: validTimeOfDay('at', input.at ?? '09:00') };
}

function validProductTrigger(input: ProductTriggerInput): ProductTrigger {
  const change = oneOf('change', input.change, PRODUCT_CHANGES);
  const isDrop = change === 'PRICE_DROP';
  if (!isDrop && input.minDropPercent) {
    throw badInput('minDropPercent', 'Only a price drop has a smallest drop.');
  }

  const days = input.withinDays ?? INTEREST_DAYS.usual;
  const percent = input.minDropPercent ?? (isDrop ? DROP_PERCENT.usual : 0);
  return {
    kind: 'product',
    change,
    interest: oneOf('interest', input.interest ?? 'VIEWED_OR_IN_CART', INTERESTS),
    withinDays: integerBetween('withinDays', days, 1, INTEREST_DAYS.max),
    minDropPercent: numberBetween('minDropPercent', percent, 0, DROP_PERCENT.max),
  };
}

export function triggerAsInput(trigger: Trigger): TriggerInput {
  if (trigger.kind === 'event') {
    return { event: { event: trigger.match.event, filter: trigger.match.filter } };
  }
  if (trigger.kind === 'audience') {
    return { audience: trigger.audienceId, includeCurrent: trigger.includeCurrent };
  }
  if (trigger.kind === 'product') {
    const { kind: _, ...product } = trigger;
    return { product };
  }
  const { kind: _, ...date } = trigger;
  return { date };
}

/** The input that would make this definition. */
export function definitionAsInput(
  definition: Definition,
  nameOf?: (id: string) => string,
): DefinitionInput {
  const { key, reentry, reentryGapSeconds, holdoutPercent } = definition;
  return {
    trigger: triggerAsInput(definition.trigger),
    key,
    audience: definition.audienceId,
    reentry,
    reentryGapSeconds,
    exitOn: definition.exitOn.map(awaitedAsInput),
    goal: definition.goalId,
    holdoutPercent,
    steps: stepsAsInput(definition.steps, nameOf),
  };
}
