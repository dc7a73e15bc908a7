// A journey's draft as a form holds it. Steps are kept by id, so that edits of different ones merge.
import type { ResultOf, Schema } from '../../api/graphql.ts';
import type { Typed } from '../../forms/fields.ts';
import type { JourneyDraft } from '../journey.ts';
import { kindInput, type Step, type StepInput, stepValues } from './step.ts';
import { awaitedInput, awaitedValues, triggerInput, triggerValues } from './trigger.ts';

export type DraftInput = Schema<'UpdateJourneyInput'>;

/** The id of the canvas's first node, which no step can have. */
export const START = '#start';

export function draftValues(input: DraftInput) {
  const steps = new Map<string, Step>();
  const idsOf = (path: readonly StepInput[]): string[] =>
    path.map((each) => {
      steps.set(each.id, stepValues(each, idsOf));
      return each.id;
    });
  const order: readonly string[] = idsOf(input.steps ?? []);

  return {
    trigger: triggerValues(input.trigger ?? undefined),
    key: input.key ?? null,
    audience: input.audience ?? null,
    reentry: input.reentry ?? 'NEVER',
    reentryGapMinutes: ((input.reentryGapSeconds ?? 0) / 60) as Typed,
    exitOn: (input.exitOn ?? []).map(awaitedValues),
    goal: input.goal ?? null,
    holdoutPercent: (input.holdoutPercent ?? 0) as Typed,
    /** The steps that are in no path. */
    order,
    steps: Object.fromEntries(steps) as Readonly<Record<string, Step | undefined>>,
  };
}

export type Draft = ReturnType<typeof draftValues>;

export function draftOf({ audience, goal, steps, ...rest }: ResultOf<typeof JourneyDraft>): Draft {
  return draftValues({
    ...rest,
    audience: audience?.id,
    goal: goal?.id,
    steps: steps as StepInput[],
  });
}

/** Only an event has a key. The form remembers it in case the user goes back to one. */
export const keyOf = ({ trigger, key }: Pick<Draft, 'trigger' | 'key'>) =>
  trigger.kind === 'event' ? key : null;

/** A step, with the steps of each of its paths. */
export interface Limb {
  readonly id: string;
  readonly step: Step;
  readonly paths: readonly (readonly Limb[])[];
}

/** A merge of two people's edits can leave a step in two places or in none. It then comes last. */
export function treeOf({ order, steps }: Draft): Limb[] {
  const placed = new Set<string>();
  const grow = (ids: readonly string[]): Limb[] =>
    ids.flatMap((id) => {
      const step = steps[id];
      if (!step || placed.has(id)) return [];
      placed.add(id);
      return { id, step, paths: step.paths.map((path) => grow(path.steps)) };
    });

  const inner = Object.values(steps).flatMap((step) => step?.paths.flatMap((path) => path.steps));
  const outer = Object.keys(steps).filter((id) => !inner.includes(id));
  return grow([...order, ...outer, ...Object.keys(steps)]);
}

export const flattened = (limbs: readonly Limb[]): Limb[] =>
  limbs.flatMap((limb) => [limb, ...flattened(limb.paths.flat())]);

/** Every step, in the order of reading. */
export const placedSteps = (draft: Draft) => flattened(treeOf(draft));

function stepsInput(limbs: readonly Limb[]): StepInput[] {
  return limbs.map(({ id, step, paths }) => ({
    id,
    name: step.name.trim() || null,
    ...kindInput(step, paths.map(stepsInput)),
  }));
}

export function draftInput(draft: Draft): DraftInput {
  const { audience, goal, reentry } = draft;
  return {
    audience,
    goal,
    reentry,
    trigger: triggerInput(draft.trigger),
    key: keyOf(draft),
    reentryGapSeconds: Math.round(Number(draft.reentryGapMinutes) * 60),
    exitOn: draft.exitOn.map(awaitedInput),
    holdoutPercent: Number(draft.holdoutPercent),
    steps: stepsInput(treeOf(draft)),
  };
}

/** The form's path for a field that a refusal names, such as `steps.1.send.vehicle.detail.html`. */
export function formPath(draft: Draft, field: string): string {
  const keys = field.split('.');
  let rest = keys;
  let at = '';
  let value: unknown = draftInput(draft);
  for (const [index, key] of keys.entries()) {
    value = (value as Record<string, unknown> | undefined)?.[key];
    const id = /^\d+$/.test(key) && (value as Partial<StepInput> | undefined)?.id;
    if (id) [at, rest] = [`steps.${id}.`, keys.slice(index + 1)];
  }

  const inner = rest
    .join('.')
    .replace(/^(send\.vehicle|wait|waitFor)\./, '')
    .replace(/^(branch\.cases|split)\./, 'paths.')
    .replace(/^trigger\.(event|date)\./, 'trigger.')
    .replace(/^(paths\.\d+\.event)\.filter$/, '$1.text')
    .replace(/\bfilter$/, 'filter.text')
    .replace(/^update\b.*/, 'added')
    .replace(/^seconds$/, 'minutes')
    .replace(/^trigger\.offsetDays$/, 'trigger.days')
    .replace(/^reentryGapSeconds$/, 'reentryGapMinutes');
  return at + inner;
}

/** The node whose panel holds the field at a path of the form. */
export function nodeAt(path: string): string {
  const [first, id] = path.split('.');
  return first === 'steps' && id ? id : START;
}
