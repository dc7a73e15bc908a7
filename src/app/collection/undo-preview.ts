import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Audience, isGenerated } from '../../domain/audience/audience.ts';
import { oldestSpan } from '../../domain/identity/graph.ts';
import type { Part } from '../../domain/identity/split.ts';
import { type Profile, type Span, spanId } from '../../domain/profile/profile.ts';
import { identityOf, replayFacts } from '../../domain/profile/replay.ts';
import { regroup } from '../../domain/undo/regroup.ts';
import { NOTHING_UNDONE, tallied, type UndoTally } from '../../domain/undo/tally.ts';
import type { Import } from '../../projections/imports/import-projection.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { isRowOf, readSpan } from '../../projections/profiles/person-events.ts';
import { ownersAmong, pastOf } from '../../projections/profiles/undoer.ts';
import { inSlices } from '../../projections/slices.ts';
import type { LookupDeps } from '../profiles/lookup.ts';
import { personOf } from '../profiles/lookup.ts';
import type { Uses } from '../services.ts';
import { importedKeys } from './import-keys.ts';

type Deps = LookupDeps & Uses<'store'>;

const SAMPLE_EACH = 5;

export type UndoEffect = 'CHANGED' | 'SEPARATED' | 'REMOVED';

export interface UndoneSample {
  readonly person: Person;
  readonly effect: UndoEffect;
}

export interface AudienceShift {
  readonly audience: Audience;
  joining: number;
  leaving: number;
}

export interface UndoReport extends UndoTally {
  readonly sample: readonly UndoneSample[];
  readonly audiences: readonly AudienceShift[];
}

/** Works out for each person what the undo would, and keeps none of it. */
export async function previewUndo(app: Deps, imported: Import): Promise<UndoReport> {
  const { membership, profiles } = app.models;
  await profiles.backfill.catchUp();
  const shifts = [...app.catalog.audiences.values()]
    .filter((audience) => !isGenerated(audience) && membership.plan.byId.has(audience.id))
    .map((audience) => ({ audience, joining: 0, leaving: 0 }));
  const sample: UndoneSample[] = [];
  const seen = new Set<number>();
  let tally = NOTHING_UNDONE;

  for await (const keys of importedKeys(app, imported)) {
    for (const profile of ownersAmong(profiles.people, keys)) {
      if (seen.has(profile.row)) continue;
      seen.add(profile.row);
      const { rowCount, parts } = await withoutImport(app, profile, imported.id);
      if (rowCount === 0) continue;

      tally = tallied(tally, { rowCount, partCount: parts.length });
      const after = parts.map((part) => personOf(app, part));
      noteShifts(shifts, membership.personNow(profile), after);

      const effect = effectOf(parts);
      if (sample.filter((each) => each.effect === effect).length < SAMPLE_EACH) {
        sample.push({ person: personOf(app, profile), effect });
      }
    }
    await nextTurn();
  }

  const size = ({ joining, leaving }: AudienceShift) => joining + leaving;
  const audiences = shifts.filter(size).sort((a, b) => size(b) - size(a));
  return { ...tally, sample, audiences };
}

async function withoutImport({ store, keyOf, limits, models }: Deps, live: Profile, id: string) {
  const { people, fields } = models.profiles;
  const profile = identityOf(live);
  const read = profile.spans.map(
    async (span) => [span.first, await readSpan(store, span)] as const,
  );
  const events = new Map(await Promise.all(read));
  const eventsIn = ({ first }: Span) => events.get(first) ?? [];

  const folding = { valuesMax: limits.setValues, computations: [...fields.computed().values()] };

  async function folded(part: Part): Promise<Profile> {
    const oldest = oldestSpan(part.spans);
    const next = { ...profile, ...part, id: oldest ? spanId(oldest) : profile.id };
    const kept = part.spans.flatMap(eventsIn).filter((event) => !isRowOf(event, [id]));
    return { ...next, facts: await inSlices(replayFacts(next, kept, folding)) };
  }

  const past = pastOf(profile, eventsIn, id, keyOf);
  const { parts } = await inSlices(regroup(profile, past, { graph: people, keyOf, limits }));
  return { rowCount: past.rows.length, parts: await Promise.all(parts.map(folded)) };
}

function noteShifts(shifts: AudienceShift[], before: Person, after: readonly Person[]): void {
  for (const shift of shifts) {
    const isMember = (person: Person) => person.isMember(shift.audience.id);
    const change = after.filter(isMember).length - Number(isMember(before));
    if (change > 0) shift.joining += change;
    else shift.leaving -= change;
  }
}

function effectOf({ length }: readonly Profile[]): UndoEffect {
  if (length === 0) return 'REMOVED';
  return length > 1 ? 'SEPARATED' : 'CHANGED';
}
