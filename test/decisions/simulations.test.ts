import { expect, test } from 'vitest';
import { POLICIES, simulateBandit, simulateLift } from '../../bench/support/simulations.ts';
import { CONFIDENCE } from '../../src/domain/results/lift.ts';

const RATES = [0.02, 0.03, 0.05];
const DAILY_LOOKS = { holdoutRate: 0.03, holdoutShare: 0.1, peopleEachDay: 1_000, days: 90 };

test.each([1, 2, 3])('the best experience gets most of the late decisions (seed %i)', (seed) => {
  expect(simulateBandit([RATES], POLICIES.thompson, seed).lateBestShare).toBeGreaterThan(0.8);
});

test('two kinds of people each get the experience that they prefer', () => {
  const world = [RATES, RATES.toReversed()];
  expect(simulateBandit(world, POLICIES.thompson, 1).lateBestShare).toBeGreaterThan(0.8);
  expect(simulateBandit(world, POLICIES['epsilon-greedy'], 1).lateBestShare).toBeLessThan(0.6);
});

test('someone who looks every day sees a false result no more often than stated', () => {
  const { better, worse } = simulateLift({ ...DAILY_LOOKS, servedRate: 0.03 }, 1_000);
  expect(better + worse).toBeLessThanOrEqual(1 - CONFIDENCE);
});

test('a true lift is found', () => {
  expect(simulateLift({ ...DAILY_LOOKS, servedRate: 0.039 }, 200).better).toBeGreaterThan(0.8);
});
