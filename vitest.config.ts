import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Vite would pick graphql's ES build, while the libraries that Node loads get the CommonJS one.
  resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
  test: {
    include: ['test/**/*.test.ts'],
    maxWorkers: 2,
    // A worker loads the server once, for all its files. So a test puts back what it changes.
    isolate: false,
    restoreMocks: true,
    unstubGlobals: true,
    // Ceilings for a hung test on a busy machine. No test asserts a duration.
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000 } },
  },
});
