import type { Activity, Edit } from '../../domain/activity/activity.ts';
import { identifiersOf, normalizeIdentifier } from '../../domain/activity/identifiers.ts';
import { normalizeActivity } from '../../domain/activity/normalize.ts';
import type { Json } from '../../domain/common/json.ts';
import { badInput, conflict, limitExceeded, Refusal } from '../../domain/common/refusal.ts';
import { areDifferentPeople } from '../../domain/identity/conflicts.ts';
import { staysErased, wouldUndoErasure } from '../../domain/identity/erasure.ts';
import { holderOf, profileById } from '../../domain/identity/graph.ts';
import { idOfAdded, userOfAddress } from '../../domain/identity/new-address.ts';
import { spellingInUse } from '../../domain/identity/spellings.ts';
import { activityStream, EDITS_STREAM } from '../../domain/log/streams.ts';
import {
  anchorOf,
  checkAddress,
  checkBirthDate,
  checkEditedFields,
  fieldsChangedBy,
  timeOfEdit,
  withNumberAgreedTo,
} from '../../domain/profile/edit.ts';
import type { EditRecord } from '../../domain/profile/edit-record.ts';
import {
  countLasting,
  currentIdentifier,
  emptyProfile,
  type Profile,
} from '../../domain/profile/profile.ts';
import { whenCurrent } from '../../projections/catching-up.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { IdempotencyStamp } from '../../store/event-store.ts';
import type { Caller } from '../access/permissions.ts';
import { arrivalFrom } from '../collection/arrival.ts';
import { FieldBudget } from '../collection/field-budget.ts';
import { profileOfRecord } from '../history/entries.ts';
import { alreadyDone, checkIsRepeat, stampOf } from '../idempotency.ts';
import type { Reads, Uses } from '../services.ts';
import type { LookupDeps } from './lookup.ts';
import { getProfile, type Identity, personOf } from './lookup.ts';

export type EditDeps = LookupDeps &
  Uses<'hashKey' | 'intake' | 'journal' | 'turns'> &
  Reads<'records' | 'runner'>;

export const BY_HAND = 'by-hand';

export interface ProfileChanges {
  readonly email?: string | null;
  readonly profile?: Json;
  /** The id of the profile that has `email`, to say that the two are one person. */
  readonly mergeWith?: string | null;
}

export interface NewProfile extends Omit<ProfileChanges, 'mergeWith'> {
  readonly userId?: string | null;
}

/** An edit that would change nothing is not logged. */
export async function updateProfile(
  app: EditDeps,
  caller: Caller,
  identity: Identity,
  changes: ProfileChanges,
): Promise<Person> {
  app.authorize(caller, 'edit');
  await app.models.runner.caughtUp();

  const profile = getProfile(app, identity);
  const edit = changeOfAddress(app, profile, changes);
  const anchor = anchorOf(profile);
  const activity = {
    ...activityOf(
      app,
      { [anchor.kind]: anchor.value },
      withNumberAgreedTo(profile, changes.profile),
      edit,
    ),
    time: timeOfEdit(profile, app.clock.now()),
  };

  const fields = fieldsChangedBy(activity, profile);
  caller.onOutcome?.(fields.length > 0);
  if (fields.length === 0) return personOf(app, profile);
  await logEdit(app, caller, activity, { profileId: profile.id, action: edit.action, fields });

  const edited = getProfile(app, { key: anchor.kind, value: anchor.value });
  if (edit.address !== undefined && currentIdentifier(edited, 'email')?.value !== edit.address) {
    throw conflict('The address went to someone else a moment ago. The rest was saved.', 'email');
  }
  return personOf(app, edited);
}

export function createProfile(app: EditDeps, caller: Caller, input: NewProfile): Promise<Person> {
  app.authorize(caller, 'edit');
  // Of two requests at once, the second has to find the first one's person.
  return app.turns.take('new-profile', () => add(app, caller, input));
}

async function add(app: EditDeps, caller: Caller, input: NewProfile): Promise<Person> {
  await app.models.runner.caughtUp();
  const stamp = stampOf(app.hashKey, caller);
  const added = stamp && (await whenCurrent(() => addedUnder(app, stamp)));
  if (added) return personOf(app, added);

  const { people } = app.models.profiles;
  const email = input.email ? addressIn(app, input.email) : undefined;
  const userId = normalizeIdentifier('userId', input.userId);
  if (input.userId && userId === undefined)
    throw badInput('userId', 'This customer number identifies nobody.');
  if (!email && !userId) throw badInput('email', 'Give an email address, a user id, or both.');

  const byAddress = email && userOfAddress(people, app.keyOf('email', email));
  const known = byAddress || (userId && holderOf(people, app.keyOf('userId', userId)));
  if (known) throw belongsTo(known, byAddress ? 'email' : 'userId');

  const edit = { action: 'add', address: email } as const;
  const activity = activityOf(app, { email, userId }, input.profile, edit);
  const [{ key, kind, value }] = identifiersOf(activity, app.keyOf);
  const profileId = idOfAdded(people, key);
  const fields = fieldsChangedBy(activity, emptyProfile(0, profileId));

  await logEdit(app, caller, activity, { profileId, action: 'add', fields }, stamp);
  return personOf(app, getProfile(app, { key: kind, value }));
}

function addedUnder(app: EditDeps, stamp: IdempotencyStamp): Profile | undefined {
  const first = app.models.records.addedUnder(stamp.key);
  if (!first) return undefined;
  checkIsRepeat(stamp, first);

  const profile = profileOfRecord(app, first);
  if (!profile) throw alreadyDone('that person has since been erased');
  return profile;
}

function addressIn(app: EditDeps, typed: string): string {
  return spellingInUse(app.models.profiles.people, app.keyOf, checkAddress(typed));
}

function belongsTo({ id }: Profile, field: 'email' | 'userId'): Refusal {
  const what = field === 'email' ? 'address' : 'customer number';
  return new Refusal(`This ${what} belongs to someone else.`, { code: 'CONFLICT', field, id });
}

function changeOfAddress(
  app: EditDeps,
  profile: Profile,
  { email, mergeWith }: ProfileChanges,
): Edit {
  if (email == null) {
    if (mergeWith) throw badInput('mergeWith', 'mergeWith needs the "email" of that person.');
    return { action: 'edit' };
  }

  const { people } = app.models.profiles;
  const address = addressIn(app, email);
  if (address === currentIdentifier(profile, 'email')?.value) return { action: 'edit' };

  const key = app.keyOf('email', address);
  const other = userOfAddress(people, key);
  if (!other || other.row === profile.row) {
    checkRoom(app, profile, holderOf(people, key) === profile ? 0 : 1);
    return { action: 'edit', address };
  }

  if (areDifferentPeople(profile, other, 'email')) {
    const message =
      'This address belongs to someone with another customer number, so the two cannot be merged. ' +
      "If it is not theirs, correct that person's address first.";
    throw conflict(message, 'email');
  }
  if (!mergeWith || profileById(people, mergeWith)?.row !== other.row) {
    throw belongsTo(other, 'email');
  }
  checkRoom(app, profile, countLasting(other));
  return { action: 'merge', address };
}

function checkRoom({ limits }: EditDeps, profile: Profile, added: number): void {
  if (countLasting(profile) + added <= limits.identifiers) return;
  const message = `A profile holds at most ${limits.identifiers} identifiers.`;
  throw limitExceeded('identifiers', message, 'email');
}

function activityOf(
  app: EditDeps,
  identifiers: object,
  sent: Json | undefined,
  edit: Edit,
): Activity {
  const profile = checkEditedFields(sent ?? {}, app.catalog);

  const activity = normalizeActivity(
    { event: 'identify', ...identifiers, passive: true, profile },
    arrivalFrom(app, { source: BY_HAND, edit }),
  );
  checkBirthDate(activity, profile);
  return activity;
}

export async function logEdit(
  app: EditDeps,
  caller: Caller,
  activity: Activity,
  record: EditRecord,
  stamp?: IdempotencyStamp,
) {
  const { people, fields } = app.models.profiles;
  const identifiers = identifiersOf(activity, app.keyOf);
  if (wouldUndoErasure(people, activity, identifiers)) throw staysErased('email');

  const budget = new FieldBudget(fields, app.limits, app.intake.budgets);
  budget.spend(activity);

  const [{ key }] = identifiers;
  const entries = [
    {
      stream: activityStream(key),
      fact: { type: 'ActivityRecorded', subject: key, data: activity },
    },
    {
      stream: EDITS_STREAM,
      fact: { type: 'ProfileEdited', subject: record.profileId, data: record },
    },
  ] as const;
  const write = () => app.journal.appendMany(entries, caller.name, stamp);
  await app.intake.spending(budget, () => app.intake.admit(1, write));
}
