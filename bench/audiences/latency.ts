import { setTimeout as sleep } from 'node:timers/promises';
import { createClient } from 'graphql-ws';
import WebSocket from 'ws';
import { percentile } from '../support/measure.ts';
import { ADMIN_KEY } from '../support/node.ts';
import { activityOf } from '../support/people.ts';
import { Random } from '../support/random.ts';
import type { BenchServer } from '../support/server.ts';
import { createAudience } from './stalls.ts';

const RATES = [250, 500, 1_000];
const BATCH_EVENTS = 10;
const SENDERS = 8;
const CATCH_UP_EVENTS = 500;
const WARM_UP_MS = 3_000;
/** A prime, so that no person is marked twice before all have been. */
const MARK_STRIDE = 7_919;

interface Change {
  membershipChanged: { profile: { fields: { mark: number } } };
}

/**
 * Sends activity of random people at a steady rate. One event of each batch enters its person into
 * a watched audience. It is timed from when it was due, so a backlog counts against the server.
 */
export async function measureLatency(
  server: BenchServer,
  profiles: number,
  seconds: number,
): Promise<void> {
  const audience = await createAudience(server, 'Marked', 'FILTER mark >= 0');
  const share = Math.floor(profiles / RATES.length);

  console.log('Event to membershipChanged (target: p99 at most 20 ms at 1,000 events/s)');
  for (const [index, perSecond] of RATES.entries()) {
    const gapMs = (1_000 * BATCH_EVENTS) / perSecond;
    const batches = Math.min(share, Math.ceil((WARM_UP_MS + seconds * 1_000) / gapMs));
    const pace = { gapMs, batches, firstMark: index * share };
    console.log(`  at ${perSecond} events/s: ${await measureAt(server, profiles, audience, pace)}`);
  }
}

async function measureAt(
  server: BenchServer,
  profiles: number,
  audience: string,
  { gapMs, batches, firstMark }: { gapMs: number; batches: number; firstMark: number },
): Promise<string> {
  const socket = createClient({
    url: `${server.url.replace('http', 'ws')}/graphql`,
    webSocketImpl: WebSocket,
    connectionParams: { authorization: `Bearer ${ADMIN_KEY}` },
  });
  const changes = socket.iterate<Change>({
    query: `subscription { membershipChanged(audience: "${audience}") { profile { fields } } }`,
  });
  // A socket's messages are taken in order, so this answer means that the subscription stands.
  await socket.iterate({ query: '{ audience(id: "all") { size } }' }).next();

  const { cpuMs } = await server.usage();
  const start = performance.now();
  const dueAt = (batch: number) => start + batch * gapMs;

  const random = new Random(firstMark + 1);
  function batchOf(mark: number): object[] {
    const others = Array.from({ length: BATCH_EVENTS - 1 }, () =>
      activityOf(random.below(profiles), random),
    );
    return [
      ...others,
      { ...activityOf(((firstMark + mark) * MARK_STRIDE) % profiles, random), profile: { mark } },
    ];
  }

  // A sender that is late takes all that is due, as a client's queue would.
  let taken = 0;
  async function send(): Promise<void> {
    while (taken < batches) {
      const mark = taken++;
      const waitMs = dueAt(mark) - performance.now();
      if (waitMs > 0) await sleep(waitMs);

      const events = batchOf(mark);
      while (
        taken < batches &&
        dueAt(taken) <= performance.now() &&
        events.length < CATCH_UP_EVENTS
      ) {
        events.push(...batchOf(taken++));
      }
      await server.graphql('mutation ($events: [JSON!]!) { track(events: $events) { accepted } }', {
        events,
      });
    }
  }

  async function receive(): Promise<number[]> {
    const delays: number[] = [];
    for await (const { data, errors } of changes) {
      if (!data) throw new Error(JSON.stringify(errors));
      const { mark } = data.membershipChanged.profile.fields;
      if (delays.push(performance.now() - dueAt(mark)) === batches) break;
    }
    return delays.slice(Math.min(WARM_UP_MS / gapMs, batches / 2));
  }

  const [delays] = await Promise.all([receive(), ...Array.from({ length: SENDERS }, send)]);
  const busy = ((await server.usage()).cpuMs - cpuMs) / (batches * gapMs);
  await socket.dispose();

  const [median, p99, worst] = [0.5, 0.99, 1].map((share) => percentile(delays, share).toFixed(0));
  return `${median} / ${p99} / ${worst} ms over ${delays.length} entries; the server needed ${busy.toFixed(2)} cores`;
}
