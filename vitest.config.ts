import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Ceilings for a hung test on a busy machine. No test asserts a duration.
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});
