import { getHeapStatistics, setFlagsFromString } from 'node:v8';

/** From this limit up, V8 itself lets a heap grow fourfold under load. */
const ROOMY_HEAP_BYTES = 2 * 2 ** 30;

/** A full collection slows every request for about 100 ms. These flags keep them rare. */
export function collectorFlags(heapLimitBytes: number): string[] {
  // After one burst V8 would put all events and profiles straight into its old generation.
  const flags = ['--no-allocation-site-pretenuring'];
  // Under steady traffic it would leave the heap so little room as to collect every few seconds.
  if (heapLimitBytes >= ROOMY_HEAP_BYTES) flags.push('--heap-growing-percent=200');
  return flags;
}

export function tuneGarbageCollector(): void {
  for (const flag of collectorFlags(getHeapStatistics().heap_size_limit)) setFlagsFromString(flag);
}
