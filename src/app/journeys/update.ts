// An update step. It is an event of the person's, so replays, splits and erasure cover it.
import type { Activity } from '../../domain/activity/activity.ts';
import { identifiersOf } from '../../domain/activity/identifiers.ts';
import { normalizeActivity } from '../../domain/activity/normalize.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import { staysErased, wouldUndoErasure } from '../../domain/identity/erasure.ts';
import type { Version } from '../../domain/journey/journey.ts';
import type { Run } from '../../domain/journey/run/run.ts';
import type { UpdateStep } from '../../domain/journey/step.ts';
import { UPDATE_SOURCE } from '../../domain/journey/update.ts';
import { activityStream } from '../../domain/log/streams.ts';
import { anchorOf, checkEditedFields, timeOfEdit } from '../../domain/profile/edit.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import { arrivalFrom } from '../collection/arrival.ts';
import { FieldBudget } from '../collection/field-budget.ts';
import { type ContentDeps, renderFor } from '../decisions/content.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import { wordingOf } from '../outbox/wording.ts';
import type { Reads, Uses } from '../services.ts';
import { variablesOfRun } from './variables.ts';

export type UpdateDeps = ContentDeps &
  Uses<'intake' | 'journal' | 'keyOf'> &
  Reads<'journeys' | 'profiles'>;

interface Updated {
  readonly person: Person;
  events(): Promise<StoredEvent[]>;
}

/** Its texts are worded as a message's are, so a stranger's never become the person's. */
export async function updateOf(
  app: ContentDeps,
  updated: Updated,
  run: Run,
  version: Version,
  step: UpdateStep,
): Promise<Activity> {
  const { person } = updated;
  const wording = await wordingOf(app, updated);
  const extras = await variablesOfRun(app, { ...updated, wording }, run.trigger, version);
  const rendered = renderFor(app, person, step.fields, { wording, extras });
  const profile = checkEditedFields(rendered, app.catalog);

  const anchor = anchorOf(person.profile);
  const messageId = `${run.id}:${step.id}`;
  const event = {
    event: 'identify',
    [anchor.kind]: anchor.value,
    messageId,
    passive: true,
    profile,
  };
  const origin = { source: UPDATE_SOURCE, edit: { action: 'edit' } } as const;
  const activity = normalizeActivity(event, { ...arrivalFrom(app, origin), now: person.now });
  return { ...activity, time: timeOfEdit(person.profile, person.now) };
}

/** Its `messageId` makes a second try a resend. Answers with the reason, if it was refused. */
export async function applyUpdate(app: UpdateDeps, updated: Updated, run: Run, step: UpdateStep) {
  const { profiles, journeys } = app.models;
  try {
    const version = journeys.history.versionOf(run.journeyId, run.version);
    const activity = await updateOf(app, updated, run, version, step);
    const identifiers = identifiersOf(activity, app.keyOf);
    const [{ key }] = identifiers;
    if (wouldUndoErasure(profiles.people, activity, identifiers)) throw staysErased();
    if (profiles.isResend(key, activity)) return undefined;

    const budget = new FieldBudget(profiles.fields, app.limits, app.intake.budgets);
    budget.spend(activity);
    const fact = { type: 'ActivityRecorded', subject: key, data: activity } as const;
    const entries = [{ stream: activityStream(key), fact }];
    const write = () => app.journal.appendMany(entries, SYSTEM_ACTOR);
    await app.intake.spending(budget, () => app.intake.admit(1, write));
    return undefined;
  } catch (error) {
    if (!(error instanceof Refusal) || isPassing(error)) throw error;
    return error.message;
  }
}

/** It says nothing of the person, and will not last. */
export function isPassing(error: unknown): boolean {
  return error instanceof Refusal && ['UNAVAILABLE', 'OVERLOADED'].includes(error.facts.code);
}
