import { setImmediate as nextTurn } from 'node:timers/promises';
import { toIso } from '../../domain/common/time.ts';
import type { Period } from '../../domain/results/period.ts';
import { countRows, intersect } from '../../domain/rules/columns/bitset.ts';
import { compare } from '../../domain/segments/algebra.ts';
import type { Place } from '../../projections/suppressions/suppression-projection.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Reads } from '../services.ts';
import type { Span } from './span.ts';

type PeopleDeps = Basics & Reads<'membership' | 'selection' | 'suppressions'>;

const KNOWN_EMAIL = 'ly_known_email';
const SLICE_ROWS = 1_000;

export async function peopleFigures(app: PeopleDeps, caller: Caller, span: Span) {
  app.authorize(caller, 'read');
  const { all, withEmail } = await peopleGained(app, span);
  return {
    gained: all,
    gainedWithEmail: withEmail,
    previouslyGained: (await peopleGained(app, span.previous)).all,
    lost: await peopleLost(app, span),
    previouslyLost: await peopleLost(app, span.previous),
  };
}

/** Those whose earliest event lies in the period, and those of them who have an address. */
async function peopleGained({ models }: PeopleDeps, { from, to }: Period) {
  const rows = await models.selection.rowsMatching(
    compare('firstSeen', 'BETWEEN', [toIso(from), toIso(to - 1)]),
  );
  await models.membership.catchUp([KNOWN_EMAIL]);
  const all = countRows(rows);
  return { all, withEmail: countRows(intersect(rows, models.membership.bitsOf(KNOWN_EMAIL))) };
}

/** Those with an address that was suppressed in the period, and still is. An imported list is no news. */
async function peopleLost({ models }: PeopleDeps, { from, to }: Period): Promise<number> {
  await models.suppressions.filled();
  const rows = new Set<number>();

  for (let after: Place | undefined = { at: to, id: 0 }; after && after.at >= from; ) {
    const slice = models.suppressions.page({ reason: null, after, limit: SLICE_ROWS });
    for (const { row, at, reason } of slice) if (at >= from && reason !== 'IMPORTED') rows.add(row);
    after = slice.at(SLICE_ROWS - 1);
    await nextTurn();
  }
  return rows.size;
}
