import { cpus, loadavg } from 'node:os';

/** How many milliseconds the work took. */
export async function time(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** `share` runs from 0 to 1: 0.5 is the median, and 1 the largest. */
export function percentile(values: readonly number[], share: number): number {
  const sorted = values.toSorted((a, b) => a - b);
  return sorted[Math.max(0, Math.ceil(share * sorted.length) - 1)] ?? Number.NaN;
}

export function summaryOf(timesMs: readonly number[]): string {
  const [median, p99, worst] = [0.5, 0.99, 1].map((share) => percentile(timesMs, share).toFixed(1));
  return `median ${median}, p99 ${p99}, worst ${worst} ms`;
}

export function besidePass(ms: number, passMs: number): string {
  return `${(ms / 1_000).toFixed(2)} s, ${(ms / passMs).toFixed(3)}× a pass`;
}

export function describeMachine(): string {
  const cores = cpus();
  const load = loadavg()[0]?.toFixed(1);
  return `Node ${process.version} on ${cores.length} cores of ${cores[0]?.model}, load ${load}`;
}

export async function ownUsage(): Promise<{ cpuMs: number }> {
  const { user, system } = process.cpuUsage();
  return { cpuMs: (user + system) / 1e3 };
}
