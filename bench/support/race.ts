import { type Call, saturate } from './load.ts';
import { time } from './measure.ts';

const ROUNDS = 10;
/** As a share of an entry's timed seconds. */
const WARM_UP = 0.25;

export interface Entry {
  readonly call: Call;
  readonly inFlight: number;
  /** How many events or requests one call stands for. */
  readonly weight?: number;
  /** The processor time that its process has used. */
  usage(): Promise<{ cpuMs: number }>;
}

export interface Score {
  readonly perSecond: number;
  readonly cpuMicrosEach: number;
}

/**
 * Runs the entries flat out, in turns, so that whatever else the machine does weighs on all alike.
 * `rest` runs inside each turn's time, to finish the work that an entry has put off.
 */
export async function race<Name extends string>(
  entries: Record<Name, Entry & { rest?: Call }>,
  seconds: number,
): Promise<Record<Name, Score>> {
  const runners = (Object.keys(entries) as Name[]).map((name) => ({
    ...entries[name],
    name,
    done: 0,
    ms: 0,
    cpuMs: 0,
  }));
  const ms = seconds * 1_000;
  for (const { call, inFlight } of runners) await saturate(call, inFlight, WARM_UP * ms);

  for (let round = 0; round < ROUNDS; round++) {
    for (const runner of runners) {
      const before = await runner.usage();
      runner.ms += await time(async () => {
        const calls = await saturate(runner.call, runner.inFlight, ms / ROUNDS);
        runner.done += calls * (runner.weight ?? 1);
        await runner.rest?.();
      });
      runner.cpuMs += (await runner.usage()).cpuMs - before.cpuMs;
    }
  }

  const scores = runners.map(({ name, done, ms, cpuMs }) => [
    name,
    { perSecond: (1_000 * done) / ms, cpuMicrosEach: (1_000 * cpuMs) / done },
  ]);
  return Object.fromEntries(scores);
}

/** Prints each score beside the first, which is the peer. */
export function printScores(title: string, scores: Record<string, Score>): void {
  const [peer] = Object.values(scores);
  const rows = Object.entries(scores).map(([name, { perSecond, cpuMicrosEach }]) => [
    name,
    {
      'a second': Math.round(perSecond),
      'CPU µs each': Math.round(cpuMicrosEach),
      'against the first': `${(perSecond / (peer?.perSecond ?? 0)).toFixed(2)}×`,
    },
  ]);
  console.log(`\n${title}`);
  console.table(Object.fromEntries(rows));
}
