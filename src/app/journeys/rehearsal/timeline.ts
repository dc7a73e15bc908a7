// A person's events as a rehearsal meets them: in the order in which they happened, as if live.
import { timeOfStep } from '../../../domain/decision/conversion.ts';
import type { Journey } from '../../../domain/journey/journey.ts';
import { isJourneyUpdate } from '../../../domain/journey/update.ts';
import { isEvent } from '../../../domain/log/events.ts';
import { inLogOrder } from '../../../domain/profile/replay.ts';
import type { StoredEvent } from '../../../store/event-store.ts';

/** The rest of a delivery stream changes no field. */
const FOLDED = [
  'ExperienceDelivered',
  'ExperienceWithheld',
  'OutcomeRecorded',
  'PushSubscriptionEnded',
  'RunStarted',
  'RunEnded',
];

/** What the journey itself really did is left out, since the rehearsal does it again. */
export function timelineOf(
  events: readonly StoredEvent[],
  { id, messages }: Journey,
): StoredEvent[] {
  const ownRuns = new Set<string>();
  for (const event of events) {
    if (isEvent(event, 'RunStarted') && event.data.journeyId === id) ownRuns.add(event.data.runId);
  }

  return events
    .flatMap((event) => {
      const { metadata } = event;
      if (!isEvent(event, 'ActivityRecorded')) {
        const isOwn =
          metadata.subject === id ||
          messages.some(({ experienceId }) => experienceId === metadata.subject);
        return FOLDED.includes(event.type) && !isOwn ? event : [];
      }
      const { data } = event;
      if (isJourneyUpdate(data) && ownRuns.has(data.messageId?.split(':', 1)[0] ?? '')) return [];
      return { ...event, metadata: { ...metadata, at: timeOfStep(data, metadata.at) } };
    })
    .sort((a, b) => a.metadata.at - b.metadata.at || inLogOrder(a, b));
}
