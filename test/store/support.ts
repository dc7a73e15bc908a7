import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import type { EventStore, NewEvent, StoredEvent } from '../../src/store/event-store.ts';
import { openStore, type StoreOptions } from '../../src/store/open.ts';

export const UNAVAILABLE = { facts: { code: 'UNAVAILABLE' } };

export function event(n: unknown): NewEvent {
  return {
    type: 'Noted',
    data: { n },
    metadata: {
      version: 1,
      subject: 's',
      actor: 'test',
      at: 1_800_000_000_000,
      correlationId: 'c',
    },
  };
}

export const range = (length: number) => Array.from({ length }, (_, index) => index);
export const values = (events: readonly StoredEvent[]) => events.map(({ data }) => data.n);

export function tempFolder(): string {
  const dir = mkdtempSync(path.join(tmpdir(), 'baton-store-'));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

export async function openForTest(options: Partial<StoreOptions>): Promise<EventStore> {
  const store = await openStore({ ...options, dataDir: options.dataDir ?? tempFolder() });
  onTestFinished(() => store.close());
  return store;
}

/** Follows the log, handing over its events as they are asked for. */
export function follower(store: EventStore, after?: string) {
  const stop = new AbortController();
  const batches = store.follow(after, stop.signal)[Symbol.asyncIterator]();
  const received: StoredEvent[] = [];
  onTestFinished(() => stop.abort());

  return {
    async take(count: number): Promise<StoredEvent[]> {
      while (received.length < count) {
        const { done, value } = await batches.next();
        if (done) throw new Error(`The log ended after ${received.length} of ${count} events.`);
        received.push(...value);
      }
      return received.splice(0, count);
    },
  };
}

export async function readToEnd(store: EventStore, after?: string, pageSize = 500) {
  const events: StoredEvent[] = [];
  for (;;) {
    const page = await store.readAll(events.at(-1)?.position ?? after, pageSize);
    if (page.length === 0) return events;
    events.push(...page);
  }
}
