// Halfway through an import, people are in audiences that its later rows will take them out of. So
// the sends and syncs of those whom it has changed wait for its end, and nobody else's do.
import type { RoaringBitmap32 } from 'roaring-wasm';
import { type Instant, MINUTE_MS } from '../../domain/common/time.ts';
import type { Hold } from '../../domain/message/events.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { Import } from '../../projections/imports/import-projection.ts';
import type { Basics, Reads } from '../services.ts';

type Deps = Basics & Reads<'imports' | 'membership'>;

const ABANDONED_AFTER_MS = 5 * MINUTE_MS;
const REASON =
  'Those whom an unfinished import has changed wait until it ends, or is silent for 5 minutes.';

/** An import that has gone silent counts as ended. */
export function runningImports({ models, clock }: Basics & Reads<'imports'>): Import[] {
  const since = clock.now() - ABANDONED_AFTER_MS;
  return models.imports.unfinished().filter(({ updatedAt }) => updatedAt > since);
}

/** When each running import will count as ended, unless more of it arrives. */
export function importsLapseAt(app: Basics & Reads<'imports'>): Instant[] {
  return runningImports(app).map(({ updatedAt }) => updatedAt + ABANDONED_AFTER_MS);
}

/** The rows of those who wait, to be used before the next `await`. */
export function rowsBeingImported(app: Basics & Reads<'imports'>): RoaringBitmap32[] {
  return runningImports(app).flatMap(({ id }) => app.models.imports.rows.of(id) ?? []);
}

export function importHold(
  app: Basics & Reads<'imports'>,
  { row }: Pick<Profile, 'row'>,
): Hold | undefined {
  const running = runningImports(app).find(({ id }) => app.models.imports.rows.of(id)?.has(row));
  return (
    running && { code: 'IMPORT', reason: REASON, until: running.updatedAt + ABANDONED_AFTER_MS }
  );
}

/** An audience that is being built may hold anyone. */
export function importWaitFor(app: Deps, audienceId: string): string | undefined {
  const members = app.models.membership.knownMembers(audienceId);
  return rowsBeingImported(app).some((rows) => !members || members.intersects(rows))
    ? 'An unfinished import has changed people in its audience. It waits until that ends.'
    : undefined;
}

export function importWait(app: Basics & Reads<'imports'>): string | undefined {
  return rowsBeingImported(app).length > 0 ? REASON : undefined;
}
