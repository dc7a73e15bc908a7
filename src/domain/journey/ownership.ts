// Which experiences are a journey's messages, and what else it cannot do without.
import type { Catalog } from '../catalog/catalog.ts';
import { memoized } from '../catalog/memo.ts';
import type { Experience } from '../experience/experience.ts';
import { idsInVehicle } from '../mail/body.ts';
import type { Rule } from '../rules/rule.ts';
import { audiencesIn, fieldsIn, idsIn } from '../rules/walk.ts';
import { type Definition, isRunning, type Journey } from './journey.ts';
import { type SendStep, stepsOfKind } from './step.ts';

const byMessage = memoized(
  (journeys: Catalog['journeys']) =>
    new Map(
      [...journeys.values()].flatMap((journey) =>
        journey.messages.map(({ experienceId }) => [experienceId, journey]),
      ),
    ),
);

export function journeyOf({ journeys }: Catalog, experienceId: string): Journey | undefined {
  return byMessage(journeys).get(experienceId);
}

/** A step that changes its channel or its policy becomes another message, and old runs keep theirs. */
export function messageOf(
  catalog: Catalog,
  { messages }: Journey,
  step: SendStep,
): Experience | undefined {
  return messages
    .filter(({ stepId }) => stepId === step.id)
    .flatMap(({ experienceId }) => catalog.experiences.get(experienceId) ?? [])
    .find(
      ({ vehicle, isTransactional = false }) =>
        vehicle.channel === step.vehicle.channel && isTransactional === step.transactional,
    );
}

/** Whether the version that new runs get sends it. */
export function isCurrentMessage(catalog: Catalog, experience: Experience): boolean {
  const journey = journeyOf(catalog, experience.id);
  if (!journey?.published || !isRunning(journey)) return false;
  const steps = stepsOfKind(journey.published.steps, 'send');
  return steps.some((step) => messageOf(catalog, journey, step)?.id === experience.id);
}

function definitionsInUse(journey: Journey): Definition[] {
  return journey.published && isRunning(journey) ? [journey, journey.published] : [journey];
}

export function personRulesIn({ steps }: Definition): Rule[] {
  return stepsOfKind(steps, 'branch').flatMap(({ cases }) =>
    cases.flatMap(({ person }) => person ?? []),
  );
}

/** Those that still matter once a run has started. */
export function audiencesAskedByRuns(definition: Definition): string[] {
  const { goalId } = definition;
  return [...(goalId === null ? [] : [goalId]), ...personRulesIn(definition).flatMap(audiencesIn)];
}

export function audiencesUsedBy(definition: Definition): string[] {
  const { trigger, audienceId } = definition;
  const atStart = [trigger.kind === 'audience' ? trigger.audienceId : null, audienceId];
  return [...atStart.flatMap((id) => id ?? []), ...audiencesAskedByRuns(definition)];
}

/** The ids of audiences, connections, mail parts, topics and what its branches ask about. */
export function idsUsedBy(journey: Journey): (string | null)[] {
  return definitionsInUse(journey).flatMap((definition) => [
    ...audiencesUsedBy(definition),
    ...personRulesIn(definition).flatMap(idsIn),
    ...stepsOfKind(definition.steps, 'send').flatMap(({ vehicle, topicId = null }) => [
      topicId,
      ...idsInVehicle(vehicle),
    ]),
  ]);
}

/** What its branches ask of a person. */
export function rulesOf(journey: Journey): Rule[] {
  return definitionsInUse(journey).flatMap(personRulesIn);
}

/** The profile fields that its trigger and its branches go by. */
export function fieldsUsedBy(journey: Journey): string[] {
  return definitionsInUse(journey).flatMap((definition) => [
    ...(definition.trigger.kind === 'date' ? [definition.trigger.field] : []),
    ...personRulesIn(definition).flatMap(fieldsIn),
  ]);
}
