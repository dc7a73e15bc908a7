import { test } from 'vitest';
import { simulate } from './simulate.ts';

const SEEDS = Number(process.env.BATON_TEST_SEEDS ?? 3);
const STEPS = Number(process.env.BATON_TEST_STEPS ?? 120);
const seeds = Array.from({ length: SEEDS }, (_, index) => index + 1);

// Every third story is of journeys on two nodes. Its steps cost more, so it has fewer.
// The one before it adds texts to the shop.
test.for(seeds)('seed %i: the server agrees with the model', { timeout: STEPS * 2_000 }, (seed) =>
  seed % 3 === 0
    ? simulate(seed, Math.ceil(STEPS / 3), { theme: 'journeys', nodes: 2 })
    : simulate(seed, STEPS, { theme: seed % 3 === 2 ? 'texts' : 'shop' }),
);
