import type { Origin, Place } from '../../domain/activity/activity.ts';
import { identifiersOf } from '../../domain/activity/identifiers.ts';
import { type Arrival, checkNesting, normalizeActivity } from '../../domain/activity/normalize.ts';
import { boundedText, LABEL_LENGTH_MAX } from '../../domain/catalog/input.ts';
import { conflict, Refusal } from '../../domain/common/refusal.ts';
import { wouldUndoErasure } from '../../domain/identity/erasure.ts';
import { respelled } from '../../domain/identity/spellings.ts';
import { activityStream } from '../../domain/log/streams.ts';
import type { Caller } from '../access/permissions.ts';
import type { App } from '../app.ts';
import type { Entry } from '../journal.ts';
import { FieldBudget } from './field-budget.ts';
import type { RecentRejection } from './intake.ts';

export interface Rejection {
  readonly index: number;
  readonly reason: string;
}

export interface TrackResult {
  readonly accepted: number;
  readonly duplicates: number;
  readonly rejected: readonly Rejection[];
}

export interface CollectOptions extends Omit<Origin, 'untrusted' | 'place'> {
  /** Check the events, and store nothing. */
  readonly dryRun?: boolean;
  /** Turns what was sent into a standard-schema event, or refuses it. */
  readonly translate?: (sent: unknown) => unknown;
  /** Where the sender of an event seems to be. */
  readonly placeOf?: (sent: unknown) => Place | undefined;
}

/** The one way in for activity. It stores the good events, and gives the reason for each bad one. */
export async function collect(
  app: App,
  caller: Caller,
  events: readonly unknown[],
  { dryRun, translate = (sent) => sent, placeOf, ...origin }: CollectOptions,
): Promise<TrackResult> {
  app.authorize(caller, 'collect');
  const source = boundedText('source', origin.source, LABEL_LENGTH_MAX) ?? 'default';
  const arrival: Arrival = {
    now: app.clock.now(),
    timeZone: app.catalog.settings.timeZone,
    limits: app.limits,
    origin: { ...origin, source, untrusted: caller.role === 'WRITE' || undefined },
  };

  const budget = new FieldBudget(app.models.profiles.fields, app.limits, app.intake.budgets);
  const toEntry = screener(app, arrival, budget);
  const entries: Entry[] = [];
  const rejected: Rejection[] = [];
  for (const [index, event] of events.entries()) {
    try {
      checkNesting(event, app.limits);
      const entry = toEntry(translate(event), placeOf?.(event));
      if (entry) entries.push(entry);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      rejected.push({ index, reason: error.message });
    }
  }

  const accepted = entries.length;
  const duplicates = events.length - accepted - rejected.length;
  if (!dryRun) {
    await app.intake.admit(entries.length, budget, () =>
      app.journal.appendMany(entries, caller.name),
    );
    const from = { at: arrival.now, source, sender: caller.name };
    app.intake.noteRejections(rejected.map(({ reason }) => ({ ...from, reason })));
    app.intake.count(accepted, duplicates, rejected.length);
  }
  return { accepted, duplicates, rejected };
}

/** Turns each event of one batch into its entry for the log, or into nothing if it is a resend. */
function screener(app: App, arrival: Arrival, budget: FieldBudget) {
  const { profiles } = app.models;
  const inBatch = new Set<string>();

  return (event: unknown, place: Place | undefined): Entry | undefined => {
    const activity = respelled(profiles.people, app.keyOf, normalizeActivity(event, arrival));
    const identifiers = identifiersOf(activity, app.keyOf);
    if (wouldUndoErasure(profiles.people, activity, identifiers)) {
      throw conflict(
        'This person was erased. Only something new that they do can bring them back.',
      );
    }

    const [{ key }] = identifiers;
    const { messageId } = activity;
    if (messageId && (inBatch.has(key + messageId) || profiles.hasSeen(key, messageId))) {
      return undefined;
    }

    budget.spend(activity);
    if (messageId) inBatch.add(key + messageId);
    const fact = {
      type: 'ActivityRecorded',
      subject: key,
      data: place ? { ...activity, place } : activity,
    } as const;
    return { stream: activityStream(key), fact };
  };
}

export function recentRejections(app: App, caller: Caller): readonly RecentRejection[] {
  app.authorize(caller, 'read');
  return app.intake.recentRejections;
}
