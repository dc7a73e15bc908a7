import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** In this order, and before the rest, so that neither worker is left with one at the end. */
const LONG_RUNNING = ['core/cdnow', 'core/benchmarks', 'simulation/', 'faults/', 'console/'];

class LongRunningFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const sorted = await super.sort(files);
    const first = LONG_RUNNING.flatMap((start) =>
      sorted.filter(({ moduleId }) => moduleId.includes(`/test/${start}`)),
    );
    return [...new Set([...first, ...sorted])];
  }
}

export default defineConfig({
  // Vite would pick graphql's ES build, while the libraries that Node loads get the CommonJS one.
  resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
  test: {
    include: ['test/**/*.test.ts'],
    maxWorkers: 2,
    sequence: { sequencer: LongRunningFirst },
    // A worker loads the server once, for all its files. So a test puts back what it changes.
    isolate: false,
    restoreMocks: true,
    unstubGlobals: true,
    // Ceilings for a hung test on a busy machine. No test asserts a duration.
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 45_000 } },
  },
});
