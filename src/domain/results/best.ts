import { randomBeta, randomLcg } from 'd3-random';
import { NO_TALLY, plus, type Tally } from '../decision/learning.ts';

const DRAWS_IN_ALL = 60_000;
const ROUNDS_MIN = 500;

/**
 * How likely each is to have the highest true rate. The seed is fixed, so the same tallies give the
 * same answer. The prior is one conversion at the common rate: a flat one would favour the untried.
 */
export function chancesOfBeingBest(tallies: readonly Tally[]): number[] {
  const all = tallies.reduce((total, tally) => plus(total, tally), NO_TALLY);
  const odds = (all.wins + 1) / (all.trials - all.wins + 1);
  const prior = { wins: Math.max(1, odds), losses: Math.max(1, 1 / odds) };

  const beta = randomBeta.source(randomLcg(1));
  const samplers = tallies.map(({ trials, wins }) =>
    beta(prior.wins + wins, prior.losses + trials - wins),
  );

  const rounds = Math.max(ROUNDS_MIN, Math.floor(DRAWS_IN_ALL / Math.max(1, tallies.length)));
  const firsts = tallies.map(() => 0);
  for (let round = 0; round < rounds && tallies.length > 0; round++) {
    const rates = samplers.map((sample) => sample());
    const best = rates.indexOf(Math.max(...rates));
    firsts[best] = (firsts[best] ?? 0) + 1;
  }
  return firsts.map((count) => count / rounds);
}
