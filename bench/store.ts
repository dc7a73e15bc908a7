// The SQLite log under random-stream ingest, against a bare table with no index at all.
// Arguments: [events] [streams]
import { hash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Database } from '../src/sqlite/driver.ts';
import type { StreamAppend } from '../src/store/event-store.ts';
import { openStore } from '../src/store/open.ts';
import { percentile, time } from './support/measure.ts';

const [eventCount = 2_000_000, streamCount = 1_000_000] = process.argv.slice(2).map(Number);
const BATCH = 500;
const READS = 20_000;

const streamName = (n: number) => `activity-${hash('sha1', String(n % streamCount)).slice(0, 32)}`;

function batchFrom(first: number): StreamAppend[] {
  return Array.from({ length: BATCH }, (_, offset) => {
    const n = first + offset;
    // One stream in the crowd gets every twentieth event.
    const stream = n % 20 === 0 ? 'busy' : streamName(n);
    const data = { name: 'Viewed', email: `person${n}@example.com`, url: `/products/${n % 997}` };
    const metadata = {
      version: 1,
      subject: stream,
      actor: 'tag',
      at: n,
      correlationId: `c${first}`,
    };
    return { stream, events: [{ type: 'Tracked', data, metadata }] };
  });
}

function bareTable(file: string) {
  const db = new Database(file);
  db.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE log (a, b, c, d)');
  const insert = db.prepare('INSERT INTO log VALUES (?, ?, ?, ?)');

  return db.transaction((batch: StreamAppend[]) => {
    for (const { stream, events } of batch) {
      for (const { type, data, metadata } of events) {
        insert.run(stream, type, JSON.stringify(data), JSON.stringify(metadata));
      }
    }
  });
}

function report(name: string, durations: number[]): number {
  const rate = eventCount / (durations.reduce((sum, ms) => sum + ms) / 1000);
  const [median, p99, worst] = [0.5, 0.99, 1].map((share) =>
    percentile(durations, share).toFixed(0),
  );
  console.log(`${name}: ${rate.toFixed(0)} events/s; a batch ${median} / ${p99} / ${worst} ms`);
  return rate;
}

const dataDir = mkdtempSync(path.join(tmpdir(), 'baton-bench-'));
try {
  const store = await openStore({ dataDir });
  const appendBare = bareTable(path.join(dataDir, 'bare.sqlite'));
  const bare: number[] = [];
  const log: number[] = [];

  // Taking turns exposes both to the same load on the machine.
  for (let first = 0; first < eventCount; first += BATCH) {
    const batch = batchFrom(first);
    bare.push(await time(() => appendBare(batch)));
    log.push(await time(() => store.appendMany(batch)));
  }

  console.log('Batch times are median / 99th percentile / worst.');
  console.log(`Ratio: ${(report('Log', log) / report('Bare table', bare)).toFixed(2)}`);

  const reading = await time(async () => {
    for (let n = 0; n < READS; n++) await store.readStream(streamName(n * 7919));
  });
  console.log(`Reading a small stream: ${((reading / READS) * 1000).toFixed(0)} µs`);

  const recovery = await time(async () => (await openStore({ dataDir })).close());
  console.log(`Opening without a clean close: ${recovery.toFixed(0)} ms`);
  await store.close();
} finally {
  rmSync(dataDir, { recursive: true });
}
