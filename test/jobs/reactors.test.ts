import { afterEach, describe, expect, test, vi } from 'vitest';
import { SYSTEM_CLOCK } from '../../src/app/clock.ts';
import { ReactorLoop } from '../../src/app/reactors/reactor-loop.ts';
import { DAY_MS, HOUR_MS, SECOND_MS } from '../../src/domain/common/time.ts';
import { passingFailure } from '../../src/providers/provider-error.ts';
import { startBaton } from '../support/baton.ts';

async function withReactor(work) {
  const baton = await startBaton();
  const round = vi.fn(work);
  let wake;
  const open = (_app, given) => {
    wake = given;
    return round;
  };
  const loop = new ReactorLoop(baton.app, { name: 'trial', open });
  loop.start();
  return { baton, clock: baton.clock, round, wake, loop };
}

describe('a reactor', () => {
  test('runs once at its start, and then only when it is woken or its time has come', async () => {
    const { clock, round, wake } = await withReactor(async () => undefined);
    wake();
    expect(round).not.toHaveBeenCalled();
    await clock.advance();
    await clock.advance(DAY_MS);
    expect(round).toHaveBeenCalledTimes(1);

    round.mockResolvedValueOnce(clock.now() + HOUR_MS);
    wake();
    wake(clock.now() + DAY_MS);
    await clock.advance();
    await clock.advance(HOUR_MS - 1);
    expect(round).toHaveBeenCalledTimes(2);
    await clock.advance(1);
    expect(round).toHaveBeenCalledTimes(3);
  });

  test('runs again if it is woken during a round', async () => {
    const { clock, round, wake } = await withReactor(async () => undefined);
    round.mockImplementationOnce(async () => wake());
    for (let step = 0; step < 3; step++) await clock.advance();
    expect(round).toHaveBeenCalledTimes(2);
  });

  test('backs off after a failure, however often it is woken', async () => {
    const { baton, clock, round, wake } = await withReactor(() => Promise.reject(new Error('No.')));
    const roundsAfter = async (ms) => {
      wake();
      await clock.advance(ms);
      return round.mock.calls.length;
    };
    expect([await roundsAfter(0), await roundsAfter(999), await roundsAfter(1)]).toEqual([1, 1, 2]);
    expect([await roundsAfter(1_999), await roundsAfter(1)]).toEqual([2, 3]);
    expect(baton.logLines.join()).toContain('"reactor":"trial"');
  });

  test('is not run once it has been stopped', async () => {
    const { clock, round, wake, loop } = await withReactor(async () => undefined);
    await loop.stop();
    wake();
    await clock.advance();
    expect(round).not.toHaveBeenCalled();
  });
});

describe('dispatch', () => {
  async function withJob(more) {
    const kind = {
      name: 'trial',
      list: () => [{ subject: 'it', title: 'It' }],
      run: vi.fn(),
      ...more,
    };
    const baton = await startBaton({ jobKinds: [kind] });
    /** Only the dispatcher starts jobs here, which `runJobs` would do by itself. */
    async function runsAfter(ms) {
      await baton.clock.advance(ms);
      await Promise.all(baton.app.jobs.ownRuns.values());
      return kind.run.mock.calls.length;
    }
    return { baton, runsAfter };
  }

  test('an event starts the job that it makes due, with no time passing', async () => {
    const isDue = vi.fn(({ models }) => models.profiles.people.rowCount > 0);
    const { baton, runsAfter } = await withJob({ isDue });
    expect(await runsAfter(0)).toBe(0);

    isDue.mockClear();
    await runsAfter(SECOND_MS);
    expect(isDue).not.toHaveBeenCalled();

    await baton.track({ event: 'view', userId: 'ana' });
    expect(await runsAfter(0)).toBe(1);
  });

  test('a job starts at the moment that its kind names', async () => {
    let dueAt = Number.POSITIVE_INFINITY;
    const { baton, runsAfter } = await withJob({
      isDue: ({ clock }) => clock.now() >= dueAt,
      nextDueAt: () => dueAt,
    });
    dueAt = baton.clock.now() + 300;
    expect([await runsAfter(0), await runsAfter(299), await runsAfter(1)]).toEqual([0, 0, 1]);
  });

  test('a job that failed starts again at the end of its back-off', async () => {
    const run = vi.fn(() => Promise.reject(passingFailure('Away.')));
    const { baton, runsAfter } = await withJob({ isDue: () => true, run });
    await runsAfter(0);
    const waitMs = baton.app.jobs.stateOf({ id: 'trial-it' }).notBefore - baton.clock.now();
    expect([await runsAfter(waitMs - 1), await runsAfter(1)]).toEqual([1, 2]);
  });
});

describe("the system's alarm", () => {
  afterEach(() => vi.useRealTimers());

  test('rings once, at the last time that was set, however far off', async () => {
    vi.useFakeTimers();
    const task = vi.fn(async () => {});
    const alarm = { ...SYSTEM_CLOCK, now: () => Date.now() }.alarm(task);
    alarm.set(Date.now() + 10);
    alarm.set(Date.now() + 365 * DAY_MS);
    await vi.advanceTimersByTimeAsync(SECOND_MS);
    expect(task).not.toHaveBeenCalled();

    vi.setSystemTime(Date.now() + 365 * DAY_MS);
    await vi.advanceTimersByTimeAsync(HOUR_MS);
    expect(task).toHaveBeenCalledTimes(1);
  });

  test('waits for its task to end before it rings again', async () => {
    vi.useFakeTimers();
    let finish;
    const task = vi.fn(() => new Promise<void>((resolve) => (finish = resolve)));
    const alarm = { ...SYSTEM_CLOCK, now: () => Date.now() }.alarm(task);
    for (let times = 0; times < 2; times++) {
      alarm.set(0);
      await vi.advanceTimersByTimeAsync(SECOND_MS);
    }
    expect(task).toHaveBeenCalledTimes(1);

    finish();
    await vi.advanceTimersByTimeAsync(SECOND_MS);
    expect(task).toHaveBeenCalledTimes(2);
  });
});
