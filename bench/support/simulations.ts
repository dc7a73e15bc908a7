// Seeded simulations of learning and of lift, on the functions that the server uses.
import { randomBinomial, randomLcg } from 'd3-random';
import {
  beliefFrom,
  NO_TALLY,
  plus,
  type Random,
  rateOf,
  rateSampler,
  type Tally,
} from '../../src/domain/decision/learning.ts';
import { compareGroups } from '../../src/domain/results/lift.ts';

export const DECISIONS = 20_000;
export const LAST_DECISIONS = 5_000;
const EPSILON = 0.1;

/** The true conversion rates: a row for each kind of person, a column for each experience. */
export type World = readonly (readonly number[])[];

interface Seen {
  readonly cohort: Tally;
  readonly overall: Tally;
}

type Policy = (random: Random) => (experiences: readonly Seen[]) => number;

const indexOfMax = (values: readonly number[]) => values.indexOf(Math.max(...values));

function epsilonGreedy(view: keyof Seen, epsilon = EPSILON): Policy {
  return (random) => (experiences) =>
    random() < epsilon
      ? Math.floor(random() * experiences.length)
      : indexOfMax(experiences.map((seen) => rateOf(seen[view])));
}

export const POLICIES = {
  thompson: (random) => {
    const sample = rateSampler(random);
    return (experiences) =>
      indexOfMax(experiences.map((seen) => sample(beliefFrom({ ...seen, tags: seen.overall }))));
  },
  'epsilon-greedy': epsilonGreedy('overall'),
  'epsilon-greedy for each kind': epsilonGreedy('cohort'),
  'even split': epsilonGreedy('overall', 1),
} satisfies Record<string, Policy>;

/** Regret is the conversions lost against always showing each person their best experience. */
export function simulateBandit(world: World, policy: Policy, seed: number) {
  const random = randomLcg(seed);
  const pick = policy(random);
  const tallies = new Map<string, Tally>();
  const tallyOf = (key: string) => tallies.get(key) ?? NO_TALLY;
  let regret = 0;
  let lateBest = 0;

  for (let decision = 0; decision < DECISIONS; decision++) {
    const kind = Math.floor(random() * world.length);
    const rates = world[kind] ?? [];
    const chosen = pick(
      rates.map((_, index) => ({
        cohort: tallyOf(`${index} ${kind}`),
        overall: tallyOf(`${index}`),
      })),
    );

    const rate = rates[chosen] ?? 0;
    const result = { trials: 1, wins: Number(random() < rate) };
    for (const key of [`${chosen} ${kind}`, `${chosen}`])
      tallies.set(key, plus(tallyOf(key), result));
    regret += Math.max(...rates) - rate;
    if (decision >= DECISIONS - LAST_DECISIONS && chosen === indexOfMax(rates)) lateBest += 1;
  }
  return { regret, lateBestShare: lateBest / LAST_DECISIONS };
}

export interface Experiment {
  readonly servedRate: number;
  readonly holdoutRate: number;
  readonly holdoutShare: number;
  readonly peopleEachDay: number;
  readonly days: number;
}

/** The share of runs in which someone who looks every day ever sees each verdict, or a miss. */
export function simulateLift(experiment: Experiment, runs: number) {
  const { servedRate, holdoutRate, holdoutShare, peopleEachDay, days } = experiment;
  const binomial = randomBinomial.source(randomLcg(1));
  const draw = (trials: number, rate: number) => ({ trials, wins: binomial(trials, rate)() });
  const truth = servedRate - holdoutRate;
  const counts = { better: 0, worse: 0, missed: 0 };

  for (let run = 0; run < runs; run++) {
    let groups = { served: NO_TALLY, holdout: NO_TALLY };
    const seen = new Set<keyof typeof counts>();

    for (let day = 0; day < days; day++) {
      const heldOut = draw(peopleEachDay, holdoutShare).wins;
      groups = {
        served: plus(groups.served, draw(peopleEachDay - heldOut, servedRate)),
        holdout: plus(groups.holdout, draw(heldOut, holdoutRate)),
      };
      const { verdict, difference } = compareGroups(groups);
      if (verdict === 'BETTER') seen.add('better');
      if (verdict === 'WORSE') seen.add('worse');
      if (difference && (truth < difference.low || truth > difference.high)) seen.add('missed');
    }
    for (const name of seen) counts[name] += 1;
  }
  return { better: counts.better / runs, worse: counts.worse / runs, missed: counts.missed / runs };
}
