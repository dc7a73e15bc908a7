import { titleOf } from './canvas/step-words.ts';
import { draftOf } from './draft/draft.ts';
import type { Journey } from './journey.ts';

/** Names a published message, given its experience's id. */
export function messageNames(journey: Journey): (id: string) => string {
  const { steps } = draftOf(journey);
  return (id) => {
    const message = journey.messages.find(({ experience }) => experience.id === id);
    const step = steps[message?.stepId ?? ''];
    return step ? titleOf(step) : `${message?.experience.name ?? 'A message'} (taken out)`;
  };
}
