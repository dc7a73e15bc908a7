import { setImmediate as nextTurn } from 'node:timers/promises';
import {
  drawOf,
  type LookalikeSettings,
  type Model,
} from '../../../domain/audience/lookalike/lookalike.ts';
import type { Instant } from '../../../domain/common/time.ts';
import { type Bitset, countRows, hasRow, WORD_BITS } from '../../../domain/rules/columns/bitset.ts';
import type { Subject } from '../../../domain/rules/rule.ts';
import { STEP_ROWS } from '../../../projections/slices.ts';
import type { JobRun } from '../../jobs/job-kind.ts';
import { personOf } from '../../profiles/lookup.ts';
import type { Basics, Reads } from '../../services.ts';

/** Scores every candidate, and finds the line that exactly `size` of them pass, or all if fewer. */
export async function findThreshold(
  app: Basics & Reads<'membership' | 'profiles'>,
  candidates: Bitset,
  { seedId, size }: LookalikeSettings,
  pointsOf: (subject: Subject, now: Instant) => number,
  run: JobRun,
): Promise<Pick<Model, 'threshold' | 'drawMax'>> {
  const { field, key } = drawOf(seedId);
  const total = countRows(candidates);
  const drawsByScore = new Map<number, number[]>();

  for (let from = 0; from < candidates.length * WORD_BITS; from += STEP_ROWS) {
    const profiles = app.models.profiles.people
      .between(from, from + STEP_ROWS)
      .filter(({ row }) => hasRow(candidates, row));

    for (const profile of profiles) {
      const person = personOf(app, profile);
      const score = pointsOf(person, person.now);
      const draws = drawsByScore.get(score) ?? [];
      draws.push(Number(person.field(field, key)));
      drawsByScore.set(score, draws);
    }
    await run.report({ done: profiles.length, total });
    await run.check();
    await nextTurn();
  }

  let line = { threshold: 0, drawMax: 0 };
  let wanted = size;
  for (const threshold of Float64Array.from(drawsByScore.keys()).sort().reverse()) {
    const draws = Float64Array.from(drawsByScore.get(threshold) ?? []).sort();
    line = { threshold, drawMax: draws[Math.min(wanted, draws.length) - 1] ?? 0 };
    wanted -= draws.length;
    if (wanted <= 0) break;
  }
  return line;
}
