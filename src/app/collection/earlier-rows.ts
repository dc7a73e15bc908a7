import type { Activity } from '../../domain/activity/activity.ts';
import { identifiersOf } from '../../domain/activity/identifiers.ts';
import { isPartOf, likenessOf } from '../../domain/activity/likeness.ts';
import { normalizeActivity } from '../../domain/activity/normalize.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import { firstHolderOf } from '../../domain/identity/graph.ts';
import { isEvent } from '../../domain/log/events.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { EarlierRow } from '../../files/overlap.ts';
import { readPerson } from '../../projections/profiles/person-events.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { arrivalFrom } from './arrival.ts';

export type EarlierRowsDeps = Basics & Uses<'keyOf' | 'store'> & Reads<'imports' | 'profiles'>;

/** For each event, those of earlier imports that it may be. Null if nothing was ever imported. */
export async function earlierRows(
  app: EarlierRowsDeps,
  caller: Caller,
  events: readonly unknown[],
): Promise<EarlierRow[][] | null> {
  app.authorize(caller, 'import');
  if (!app.models.imports.all().some(({ accepted }) => accepted > 0)) return null;

  const histories = new Map<Profile, ReadonlyMap<string, Activity>>();
  const found = [];
  for (const event of events) {
    const row = asImported(app, event);
    found.push(row ? await rowsLike(app, caller, row, histories) : []);
  }
  return found;
}

/** The event as an import would store it, unless it would be refused. */
export function asImported(app: Basics, event: unknown): Activity | undefined {
  const arrival = arrivalFrom(app, { source: 'import', importId: 'preview' });
  try {
    return normalizeActivity(event, arrival);
  } catch (error) {
    if (error instanceof Refusal) return undefined;
    throw error;
  }
}

async function rowsLike(
  app: EarlierRowsDeps,
  caller: Caller,
  row: Activity,
  histories: Map<Profile, ReadonlyMap<string, Activity>>,
): Promise<EarlierRow[]> {
  const { profiles } = app.models;
  const identifiers = identifiersOf(row, app.keyOf);
  if (row.messageId && profiles.isResend(identifiers[0].key, row)) {
    return [{ id: row.messageId, likeness: 'REPEATS', addsToProfile: false }];
  }

  const profile = firstHolderOf(profiles.people, identifiers);
  if (!profile) return [];
  const imported = histories.get(profile) ?? (await importedOf(app, caller, profile));
  histories.set(profile, imported);

  const history = [...imported.values()];
  return [...imported].flatMap(([id, earlier]) => {
    const likeness = likenessOf(row, earlier, history);
    if (!likeness) return [];
    const isKnown =
      isPartOf(row.attributes.profile, earlier.attributes.profile) &&
      isPartOf(row.identifiers, earlier.identifiers);
    return [{ id, likeness, addsToProfile: !isKnown }];
  });
}

/** A key that may not read learns only of the rows that it sent itself. */
async function importedOf(app: EarlierRowsDeps, caller: Caller, profile: Profile) {
  const imported = new Map<string, Activity>();
  for (const event of await readPerson(app.store, profile.spans)) {
    if (!isEvent(event, 'ActivityRecorded') || !event.data.importId) continue;
    if (caller.role === 'INGEST' && event.metadata.actor !== caller.name) continue;
    imported.set(event.data.messageId ?? event.position, event.data);
  }
  return imported;
}
