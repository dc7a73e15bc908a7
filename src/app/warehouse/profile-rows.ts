import { IDENTITY } from '../../domain/profile/fields.ts';
import { profileIdsOf } from '../../domain/profile/profile.ts';
import { fieldsToJson } from '../../domain/profile/view.ts';
import type { JobRun } from '../jobs/job-kind.ts';
import { personOf } from '../profiles/lookup.ts';
import type { Basics, Reads } from '../services.ts';
import type { ExportFolder, StagedProfile } from './export-folder.ts';

export type ProfileDeps = Basics & Reads<'membership' | 'profiles'>;

const SLICE_ROWS = 100;
const TURNS_MAX = 10;

/**
 * Stages everyone, since time alone changes many fields. Those who merge, part or go meanwhile
 * are staged again, so that no identity is in two profiles or in none.
 */
export async function stageProfiles(app: ProfileDeps, folder: ExportFolder, run: JobRun) {
  const { people, changes, backfill } = app.models.profiles;
  await backfill.catchUp();

  const regrouped = new Set<number>();
  const stopListening = changes.add((changed) => {
    for (const { profile, inputs, isNew, isRemoved } of changed) {
      if (isNew || isRemoved || !inputs || inputs.has(IDENTITY)) regrouped.add(profile.row);
    }
  });

  try {
    let rows = Array.from({ length: people.rowCount }, (_, row) => row);
    for (let turn = 0; turn < TURNS_MAX && rows.length > 0; turn++) {
      for (let start = 0; start < rows.length; start += SLICE_ROWS) {
        const slice = rows.slice(start, start + SLICE_ROWS);
        await folder.stage(
          'profiles',
          slice.map((row) => profileRow(app, row, turn)),
        );
        run.signal.throwIfAborted();
        await run.report({});
      }
      rows = [...regrouped];
      regrouped.clear();
    }
  } finally {
    stopListening();
  }
}

function profileRow(app: ProfileDeps, row: number, turn: number): StagedProfile {
  const profile = app.models.profiles.people.peek(row);
  if (!profile) return { row, turn };

  const fields = fieldsToJson(personOf(app, profile).fields());
  const ids = { profile_id: profile.id, identity_ids: profileIdsOf(profile) };
  return { row, turn, ...ids, user_id: fields.userId, email: fields.email, fields };
}
