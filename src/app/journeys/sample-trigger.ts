import { dayIn, nextOccurrence } from '../../domain/journey/run/dates.ts';
import type { RunTrigger } from '../../domain/journey/run/events.ts';
import { Watches } from '../../domain/journey/run/signal.ts';
import { pendingFor } from '../../domain/journey/run/triggers.ts';
import { isEvent } from '../../domain/log/events.ts';
import { inLogOrder } from '../../domain/profile/replay.ts';
import type { ContentDeps } from '../decisions/content.ts';
import type { Reader } from '../outbox/wording.ts';
import type { Tryout } from './draft.ts';
import { variablesOfRun } from './variables.ts';

/** What a message of the draft would see beside the person. */
export async function sampleVariables(app: ContentDeps, tryout: Tryout, reader: Reader) {
  const trigger = await sampleTrigger(tryout, reader);
  return trigger && variablesOfRun(app, reader, trigger, tryout.version);
}

/** What would set the draft off for a person: their latest such event, or their next such date. */
async function sampleTrigger(
  { catalog, journey, version }: Tryout,
  { person, events }: Pick<Reader, 'person' | 'events'>,
): Promise<RunTrigger | undefined> {
  const { trigger } = version;
  const { now, profile } = person;
  if (trigger.kind === 'date') {
    const { timeZone } = catalog.settings;
    const date = dayIn(person.field(trigger.field), timeZone);
    const next = date === undefined ? undefined : nextOccurrence(trigger, date, timeZone, now);
    return next && { cause: 'TIME', key: next.day, at: next.at, time: next.at };
  }

  const watches = Watches.ofDraft(journey.id, version, Number.NEGATIVE_INFINITY);
  for (const event of (await events()).toSorted(inLogOrder).reverse()) {
    if (!isEvent(event, 'ActivityRecorded')) continue;
    const asIfLive = { ...event, metadata: { ...event.metadata, at: event.data.time } };
    const signal = watches.signalOf(asIfLive, profile, true);
    if (signal?.starts.length) return pendingFor(signal, journey).trigger;
  }
  return undefined;
}
