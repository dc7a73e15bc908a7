import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { HOUR_MS, MINUTE_MS, SECOND_MS } from '../../src/domain/common/time.ts';
import { backOffMs } from '../../src/domain/job/back-off.ts';
import { ProviderError, passingFailure } from '../../src/providers/provider-error.ts';
import { startBaton } from '../support/baton.ts';
import { jobOf } from '../support/syncing.ts';

/** Jobs named `LANE_N`, each due until its `step` has succeeded. */
async function withJobs(subjects: string[], step, { env = {}, ...more }: any = {}) {
  const todo = new Set(subjects);
  const started: string[] = [];
  const kind = {
    name: 'chore',
    list: () =>
      subjects.map((subject) => ({ subject, title: subject, connectionId: subject.split('_')[0] })),
    isDue: (_app, subject) => todo.has(subject),
    async run(_app, subject, run) {
      started.push(subject);
      await step(subject, run);
      todo.delete(subject);
    },
    ...more,
  };
  return { baton: await startBaton({ env, jobKinds: [kind] }), started, todo };
}

async function untilAborted(_subject, { signal }) {
  if (!signal.aborted) await once(signal, 'abort');
  throw new Error('aborted');
}

describe('back-off', () => {
  test('each wait is longer than the last, whatever the jitter, up to a ceiling', () => {
    for (let failures = 1; failures < 9; failures++) {
      const longest = backOffMs(failures, { retryable: true }, 0.999);
      expect(backOffMs(failures + 1, { retryable: true }, 0)).toBeGreaterThan(longest);
    }
    expect(backOffMs(5_000, { retryable: true }, 0)).toBe(5 * MINUTE_MS);
    expect(backOffMs(5_000, { retryable: false }, 0)).toBe(HOUR_MS);
  });
});

describe('the job engine', () => {
  test("a provider's pause holds every job of its connection, and no other", async () => {
    let isThrottled = true;
    const { baton, started, todo } = await withJobs(['a_1', 'a_2', 'b_1'], (subject) => {
      if (subject !== 'a_1' || !isThrottled) return;
      throw new ProviderError('Slow down.', { retryable: true, retryAfterMs: MINUTE_MS });
    });
    await baton.runJobs();
    isThrottled = false;
    started.length = 0;

    todo.add('a_2').add('b_1');
    await baton.graphql('mutation { retryJob(id: "chore-a_1") { id } }');
    await baton.runJobs(59 * SECOND_MS);
    expect(started).toEqual(['b_1']);
    await baton.runJobs(SECOND_MS);
    expect(started.sort()).toEqual(['a_1', 'a_2', 'b_1']);
  });

  test('a connection runs no more jobs at once than its limit', async () => {
    const env = { BATON_LIMIT_JOBS_PER_CONNECTION: '2' };
    const { baton, started } = await withJobs(['a_1', 'a_2', 'a_3', 'b_1'], untilAborted, { env });
    await baton.clock.advance();
    await expect.poll(() => baton.app.jobs.ownRuns.size).toBe(3);
    await expect.poll(() => started.sort()).toEqual(['a_1', 'a_2', 'b_1']);
  });

  test('a cancelled job stops, stays still across a rebuild, and runs when retried', async () => {
    let step: any = untilAborted;
    const { baton, started } = await withJobs(['a_1'], (subject, run) => step(subject, run));
    await baton.clock.advance();
    await expect.poll(() => started).toHaveLength(1);

    await baton.graphql('mutation { cancelJob(id: "chore-a_1") { id } }');
    await baton.runJobs();
    await baton.rebuild();
    await baton.runJobs(HOUR_MS);
    expect(await jobOf(baton, 'chore-a_1')).toMatchObject({
      status: 'CANCELLED',
      lastRun: { status: 'INTERRUPTED' },
    });

    step = () => {};
    await baton.graphql('mutation { retryJob(id: "chore-a_1") { id } }');
    await baton.runJobs();
    const { job } = await baton.graphql(
      '{ job(id: "chore-a_1") { status runs { nodes { status } } } }',
    );
    expect(job).toEqual({
      status: 'IDLE',
      runs: { nodes: [{ status: 'SUCCEEDED' }, { status: 'INTERRUPTED' }] },
    });
  });

  test('a run that gets nothing done is timed out', async () => {
    const { baton, started } = await withJobs(['a_1'], untilAborted);
    await baton.clock.advance();
    await expect.poll(() => started).toHaveLength(1);

    await baton.clock.advance(4 * MINUTE_MS);
    expect(await jobOf(baton, 'chore-a_1')).toMatchObject({ status: 'RUNNING' });
    await baton.runJobs(MINUTE_MS);
    const error = 'The job got nothing done in 5 minutes.';
    expect(await jobOf(baton, 'chore-a_1')).toMatchObject({ status: 'FAILING', error });
  });

  test('a schedule outlasts a restart', async () => {
    const { baton, started } = await withJobs(['a_1'], () => {}, { everyMs: HOUR_MS });
    await baton.runJobs();
    await baton.restart();
    await baton.runJobs(59 * MINUTE_MS);
    expect(started).toHaveLength(1);
    await baton.runJobs(MINUTE_MS);
    expect(started).toHaveLength(2);
  });

  test("a bug's message goes to the server's log, and not into the event log", async () => {
    const { baton } = await withJobs(['a_1'], () =>
      Promise.reject(new Error('No ana@example.com')),
    );
    await baton.runJobs();
    expect((await jobOf(baton, 'chore-a_1')).error).toContain('unexpectedly');
    expect(JSON.stringify(await baton.app.store.readAll(undefined, 100))).not.toContain('ana@');
    expect(baton.logLines.join()).toContain('No [hidden]');
  });

  test('a subscription shows the start, the progress and the error', async () => {
    const { baton } = await withJobs(['a_1'], async (_subject, run) => {
      await run.report({ total: 10, done: 4 });
      throw passingFailure('It broke.');
    });
    const changes = await baton.subscribe(
      'subscription { jobChanged { status error lastRun { done total } } }',
    );
    await baton.runJobs();

    const next = async () => (await changes.next()).data.jobChanged;
    expect([await next(), await next(), await next()]).toEqual([
      { status: 'RUNNING', error: null, lastRun: { done: 0, total: null } },
      { status: 'RUNNING', error: null, lastRun: { done: 4, total: 10 } },
      { status: 'FAILING', error: 'It broke.', lastRun: { done: 4, total: 10 } },
    ]);
  });
});
