import { setImmediate as nextTurn } from 'node:timers/promises';
import { isActive } from '../../domain/audience/audience.ts';
import { EVERYONE_ID } from '../../domain/audience/managed.ts';
import { type Estimate, estimateOf, type Stratum } from '../../domain/audience/size-estimate.ts';
import { integerBetween } from '../../domain/catalog/input.ts';
import { DAY_MS, type Instant } from '../../domain/common/time.ts';
import { isUnchangedSince } from '../../domain/profile/as-of.ts';
import { computationsIn } from '../../domain/profile/computed/computation.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { countRows, spreadRows, subtract } from '../../domain/rules/columns/bitset.ts';
import { readPerson } from '../../projections/profiles/person-events.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { profileAsOf } from './past-person.ts';
import { PastRule } from './past-rule.ts';

type Deps = Basics &
  Uses<'keyOf' | 'store' | 'turns'> &
  Reads<'catalog' | 'membership' | 'profiles'>;

const WEEK_MS = 7 * DAY_MS;
const WEEKS_MAX = 53;
/** Of today's members, and as many of the others. */
const SAMPLE_SIZE = 1_000;
const SLICE_ROWS = 16;

export interface PastSizes {
  readonly points: readonly (Estimate & { readonly at: Instant })[];
  readonly sampled: number;
  readonly estimated: boolean;
}

/** One person at each of the times, latest first. Their events are read at most once. */
async function pastOf(app: Deps, row: number, times: readonly Instant[]) {
  const live = app.models.profiles.people.profile(row);
  let events: ReturnType<typeof readPerson> | undefined;
  const readEvents = ({ spans }: Profile) => (events ??= readPerson(app.store, spans));

  const past: (Profile | undefined)[] = [];
  let profile = live;
  for (const time of times) {
    if (live && profile && !isUnchangedSince(profile, time)) {
      profile = await profileAsOf(app, live, time, computationsIn(app.catalog), readEvents);
    }
    past.push(profile);
  }
  return past;
}

async function pastsOf(app: Deps, rows: readonly number[], times: readonly Instant[]) {
  const pasts: (Profile | undefined)[][] = [];
  for (let from = 0; from < rows.length; from += SLICE_ROWS) {
    const slice = rows.slice(from, from + SLICE_ROWS);
    pasts.push(...(await Promise.all(slice.map((row) => pastOf(app, row, times)))));
    await nextTurn();
  }
  return pasts;
}

/**
 * A backtest for each of the last weeks. It samples members and the others apart, so that a small
 * audience among many people still shows.
 */
async function workOut(app: Deps, audienceId: string, weeks: number): Promise<PastSizes> {
  const { membership } = app.models;
  await membership.catchUp([audienceId]);
  const { plan } = membership;
  const audience = plan.catalog.audiences.get(audienceId);
  if (!audience || !isActive(audience)) return { points: [], sampled: 0, estimated: false };

  const now = app.clock.now();
  const times = Array.from({ length: weeks }, (_, index) => now - (index + 1) * WEEK_MS);
  const members = membership.bitsOf(audienceId);
  const groups = [members, subtract(membership.bitsOf(EVERYONE_ID).slice(), members)].map(
    (rows) => ({ size: countRows(rows), rows: spreadRows(rows, SAMPLE_SIZE) }),
  );
  const samples = [];
  for (const { size, rows } of groups)
    samples.push({ size, pasts: await pastsOf(app, rows, times) });

  const sampled = groups.reduce((sum, { rows }) => sum + rows.length, 0);
  const estimated = groups.some(({ size, rows }) => rows.length < size);
  const points = [];
  for (const [week, at] of times.entries()) {
    const past = new PastRule(plan, audience.rule, at, now);
    const strata = samples.map(({ size, pasts }) => ({
      size,
      sampled: pasts.length,
      people: pasts.flatMap((each) => each[week] ?? []),
    }));
    if (past.lacksThresholds) noteInProportion(past, strata);

    const asMember = past.judge();
    const counted = strata.map((each) => ({ ...each, found: each.people.filter(asMember).length }));
    points.unshift({ at, ...estimateOf(counted) });
    await nextTurn();
  }
  return { points, sampled, estimated };
}

/** The most values that stand in for everyone when a threshold is measured from a sample. */
const STAND_INS_MAX = 20_000;

function noteInProportion(
  past: PastRule,
  strata: readonly (Omit<Stratum, 'found'> & { readonly people: readonly Profile[] })[],
): void {
  const everyone = strata.reduce((sum, { size }) => sum + size, 0);
  for (const { size, sampled, people } of strata) {
    const weight = (size / sampled) * Math.min(1, STAND_INS_MAX / everyone);
    for (const [index, profile] of people.entries()) {
      past.note(profile, Math.round((index + 1) * weight) - Math.round(index * weight));
    }
  }
}

export function pastSizes(app: Deps, caller: Caller, audienceId: string, weeks: number) {
  app.authorize(caller, 'read');
  integerBetween('weeks', weeks, 1, WEEKS_MAX);
  return app.turns.take('past-sizes', () => workOut(app, audienceId, weeks));
}
