import { setTimeout as sleep } from 'node:timers/promises';
import { startWebhook } from '../../test/support/providers/webhook.ts';
import { createAudience } from '../audiences/stalls.ts';
import { variedAudiences } from '../support/audiences.ts';
import { postJson } from '../support/load.ts';
import { historyOf } from '../support/people.ts';
import type { BenchServer } from '../support/server.ts';
import { subscribeToActivity } from './subscriber.ts';

type Defer = (cleanup: () => unknown) => void;

export interface Case {
  readonly unit: string;
  readonly sizes: readonly number[];
  /** Answers with the work that is measured. */
  prepare(server: BenchServer, size: number, defer: Defer): Promise<() => Promise<unknown>>;
}

const ANA = '{ key: "userId", value: "ana" }';
const TRACK = 'mutation ($events: [JSON!]!) { track(events: $events) { accepted } }';
const TRACK_EVENTS = 1_000;
const ENDLESS =
  '{% assign r = (1..999) %}{% for a in r %}{% for b in r %}{% for c in r %}{{ firstName }}' +
  '{% endfor %}{% endfor %}{% endfor %}';

const times = <T>(length: number, make: (n: number) => T) =>
  Array.from({ length }, (_, n) => make(n));

async function track(server: BenchServer, events: readonly object[]): Promise<void> {
  for (let first = 0; first < events.length; first += TRACK_EVENTS) {
    const batch = events.slice(first, first + TRACK_EVENTS);
    const answer = await server.graphql<{ track: { accepted: number } }>(TRACK, { events: batch });
    if (answer.track.accepted < batch.length) throw new Error('An event was refused.');
  }
}

async function trackWithoutKey({ url }: BenchServer, events: readonly object[]): Promise<void> {
  const response = await fetch(`${url}/c/shop`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(events),
  });
  if (!response.ok) throw new Error(await response.text());
}

/** Out of order, as after several imports. */
function timestampOf(server: BenchServer, n: number): string {
  return new Date(server.now() - 60_000 * (1 + ((n * 7_919) % 100_003))).toISOString();
}

function addViews(server: BenchServer, count: number): Promise<void> {
  const view = (n: number) => ({
    event: 'view',
    userId: 'ana',
    messageId: `view-${n}`,
    timestamp: timestampOf(server, n),
    url: `https://shop.example/products/${n % 500}`,
  });
  return track(server, times(count, view));
}

async function addAudiences(server: BenchServer, count: number): Promise<void> {
  for (const { slug, filter } of variedAudiences(count)) await createAudience(server, slug, filter);
}

/** A webhook message to everyone, as a draft. */
async function draftMessage(server: BenchServer, text: string, defer: Defer) {
  const receiver = await startWebhook({ now: () => server.now() });
  defer(() => receiver.close());
  await server.graphql(
    `mutation ($settings: JSON!, $detail: JSON!) {
      createConnection(input: { provider: "webhook", name: "Receiver", settings: $settings }) { id }
      createExperience(input: {
        name: "news", audience: "all", vehicle: { provider: "webhook", detail: $detail }
      }) { id }
    }`,
    { settings: receiver.settings, detail: { text } },
  );
  const publish = () =>
    server.graphql('mutation { publishExperience(id: "news", confirm: true) { id } }');
  return { receiver, publish };
}

export const CASES: Readonly<Record<string, Case>> = {
  send: {
    unit: 'orders',
    sizes: [1_000, 4_000],
    async prepare(server, size, defer) {
      const order = (n: number) => ({
        event: 'purchase',
        userId: 'ana',
        timestamp: timestampOf(server, n),
        transaction: { orderId: `order-${n}`, total: 20 },
        items: [{ sku: `sku-${n % 200}`, value: 20 }],
      });
      await track(server, times(size, order));
      // With a stranger's event among them, a message is worded from a second fold of them all.
      await trackWithoutKey(server, [{ _e: 'pv', user_id: 'ana' }]);
      const { receiver, publish } = await draftMessage(server, 'Spent {{ totalSpent }}', defer);
      return () => publish().then(() => receiver.received(1));
    },
  },

  batch: {
    unit: 'audiences',
    sizes: [500, 2_470],
    async prepare(server, size) {
      await addAudiences(server, size);
      return () =>
        track(
          server,
          times(1_000, (n) => historyOf(n)[0] as object),
        );
    },
  },

  audiences: {
    unit: 'audiences',
    sizes: [500, 2_470],
    prepare: async (server, size) => () => addAudiences(server, size),
  },

  subscribers: {
    unit: 'subscribers',
    sizes: [50, 500],
    async prepare(server, size, defer) {
      const subscribers = await Promise.all(times(size, () => subscribeToActivity(server, 100)));
      for (const { socket } of subscribers) defer(() => socket.terminate());
      return async () => {
        await track(
          server,
          times(100, (n) => ({ event: 'view', userId: `visitor-${n}` })),
        );
        await Promise.all(subscribers.map(({ received }) => received));
      };
    },
  },

  unread: {
    unit: 'events of 30 KB',
    sizes: [800, 8_000],
    async prepare(server, size, defer) {
      const { socket } = await subscribeToActivity(server, size);
      socket.pause();
      defer(() => socket.terminate());
      const event = (n: number) => ({
        event: 'view',
        userId: 'ana',
        note: `${n}`.padEnd(30_000) + n,
      });
      return async () => {
        for (let first = 0; first < size; first += 20)
          await track(
            server,
            times(20, (n) => event(first + n)),
          );
      };
    },
  },

  timeline: {
    unit: 'events',
    sizes: [5_000, 50_000],
    async prepare(server, size) {
      await addViews(server, size);
      const page = 'timeline(first: 50, wholeOrders: true) { totalCount nodes { type at data } }';
      return () => server.graphql(`{ profile(identity: ${ANA}) { ${page} } }`);
    },
  },

  export: {
    unit: 'events',
    sizes: [5_000, 50_000],
    async prepare(server, size) {
      await addViews(server, size);
      // It is not parsed here, which would hold up the requests that are being timed.
      return () =>
        postJson(`${server.url}/graphql`, { query: `{ exportProfile(identity: ${ANA}) }` });
    },
  },

  like: {
    unit: 'stars',
    sizes: [5, 50],
    async prepare(server, size) {
      await track(server, [{ event: 'identify', userId: 'ana', profile: { note: 'none' } }]);
      await createAudience(server, 'like', `FILTER note LIKE "${'*a'.repeat(size)}?"`);
      const note = (n: number) => `${'a'.repeat(30_000)}/${n}`;
      const events = times(100, (n) => ({ _uid: `c${n}`, note: note(n) }));
      return () => trackWithoutKey(server, events);
    },
  },

  template: {
    unit: 'sends',
    sizes: [1, 16],
    async prepare(server, size, defer) {
      await track(
        server,
        times(size, (n) => ({ event: 'identify', userId: `reader-${n}` })),
      );
      const { publish } = await draftMessage(server, ENDLESS, defer);
      const skipped = () =>
        server.graphql<{ experience: { sends: { totalCount: number } } }>(
          '{ experience(id: "news") { sends(status: SKIPPED) { totalCount } } }',
        );
      return async () => {
        await publish();
        while ((await skipped()).experience.sends.totalCount < size) await sleep(50);
      };
    },
  },
};
