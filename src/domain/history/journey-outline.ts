// A journey as history compares it: step by step, and without what a publish only copies.
import type { JsonObject } from '../common/json.ts';
import { definitionAsInput } from '../journey/definition-input.ts';
import { awaitedAsInput } from '../journey/event-match-input.ts';
import type { Journey } from '../journey/journey.ts';
import { labelOf, pathsOf, type Step } from '../journey/step.ts';
import type { Rule } from '../rules/rule.ts';

export interface StepOutline {
  readonly label: string;
  /** Without the steps in its paths. */
  readonly settings: JsonObject;
  readonly place: string;
}

export function withoutSteps(journey: Journey) {
  const {
    steps: _,
    messages: __,
    resumedAt: ___,
    stoppedVersion: ____,
    published,
    ...rest
  } = journey;
  const { trigger, exitOn } = definitionAsInput(journey);
  return { ...rest, trigger, exitOn, publishedVersion: published?.number ?? null };
}

/** Places are told by the steps that stay, by their new names, so that no other change looks like a move. */
export function outlineOf(
  steps: readonly Step[],
  staying: (id: string) => Step | undefined,
  print: (rule: Rule) => string,
): Map<string, StepOutline> {
  const outline = new Map<string, StepOutline>();
  const walk = (path: readonly Step[], start: string) => {
    let place = start;
    for (const step of path) {
      outline.set(step.id, { label: labelOf(step), settings: settingsOf(step, print), place });
      const kept = staying(step.id);
      const name = `"${labelOf(kept ?? step)}"`;
      for (const [index, inner] of pathsOf(step).entries()) {
        walk(inner, `first in path ${index + 1} of ${name}`);
      }
      if (kept) place = `after ${name}`;
    }
  };
  walk(steps, 'first');
  return outline;
}

function settingsOf(step: Step, print: (rule: Rule) => string): JsonObject {
  const { id: _, paths: __, ...own } = { paths: [], ...step };
  if (step.kind === 'waitFor')
    return { ...own, match: { ...awaitedAsInput(step.match) } } as JsonObject;
  if (step.kind !== 'branch') return own as JsonObject;

  const cases = step.cases.map(({ person, event }) => ({
    person: person && print(person),
    event: event?.filter ?? null,
  }));
  return { name: step.name, kind: step.kind, cases };
}
