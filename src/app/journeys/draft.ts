// A draft as it would be once published, for whatever tries it out.
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { after } from '../../domain/catalog/context.ts';
import { get } from '../../domain/catalog/lookup.ts';
import { notFound, Refusal } from '../../domain/common/refusal.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { checkHasConnection } from '../../domain/experience/invariants.ts';
import { type Journey, nextVersionOf, type Version } from '../../domain/journey/journey.ts';
import { publishing } from '../../domain/journey/lifecycle.ts';
import { messageOf } from '../../domain/journey/ownership.ts';
import { error, type Problem, problemsOf } from '../../domain/journey/problems.ts';
import { dayIn, nextOccurrence } from '../../domain/journey/run/dates.ts';
import type { RunTrigger } from '../../domain/journey/run/events.ts';
import { Watches } from '../../domain/journey/run/signal.ts';
import { pendingFor } from '../../domain/journey/run/triggers.ts';
import { labelOf, stepsOfKind } from '../../domain/journey/step.ts';
import { isEvent } from '../../domain/log/events.ts';
import { inLogOrder } from '../../domain/profile/replay.ts';
import type { Caller } from '../access/permissions.ts';
import { checkIsSendable } from '../messages/sendable.ts';
import type { Reader } from '../outbox/wording.ts';
import type { Basics } from '../services.ts';

export interface Tryout {
  /** With the draft's messages as experiences. */
  readonly catalog: Catalog;
  /** Live, and never paused or stopped. */
  readonly journey: Journey;
  readonly version: Version;
}

export function tryoutOf(app: Basics, caller: Caller, draft: Journey): Tryout {
  const context = app.contextFor(caller);
  const { catalog: published } = after(context, publishing(context, draft));
  const running = { status: 'LIVE', resumedAt: null, stoppedVersion: 0 } as const;
  const journey = { ...get(published, 'journeys', draft.id), ...running };

  const journeys = new Map(published.journeys).set(journey.id, journey);
  const settings = { ...published.settings, overdueCutoffAt: undefined };
  return { catalog: { ...published, journeys, settings }, journey, version: nextVersionOf(draft) };
}

export function messageAt({ catalog, journey, version }: Tryout, stepId: string): Experience {
  const step = stepsOfKind(version.steps, 'send').find(({ id }) => id === stepId);
  const experience = step && messageOf(catalog, journey, step);
  if (!experience) throw notFound('send step', stepId, 'step');
  return experience;
}

/** Errors first. */
export function problemsOfDraft(app: Basics, caller: Caller, id: string): Problem[] {
  const draft = app.read(caller).journeys.get(id);
  if (!draft || draft.deletedAt !== null) return [];
  const tryout = tryoutOf(app, caller, draft);
  const context = app.contextFor(caller);

  const unsendable = stepsOfKind(draft.steps, 'send').flatMap((step) => {
    const experience = { ...messageAt(tryout, step.id), name: labelOf(step) };
    try {
      checkHasConnection(context, experience);
      checkIsSendable(tryout.catalog, experience);
      return [];
    } catch (refusal) {
      if (!(refusal instanceof Refusal)) throw refusal;
      const isNamed = refusal.message.includes(`"${experience.name}"`);
      const prefix = isNamed ? '' : `"${experience.name}" cannot be sent. `;
      return error('MESSAGE', prefix + refusal.message, step);
    }
  });
  const problems = [...unsendable, ...problemsOf(draft, context)];
  return problems.sort((a, b) => a.severity.localeCompare(b.severity));
}

/** What would set the draft off for a person: their latest such event, or their next such date. */
export async function sampleTrigger(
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
    if (signal?.starts.length) return pendingFor(signal, version).trigger;
  }
  return undefined;
}
