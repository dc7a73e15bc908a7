// What journeys cost: idle ones while collecting, a due step, a rehearsal, and waiting runs at a restart.
// Arguments: [waiting runs] [seconds] [only this part: idle, due, rehearsal or restart]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { SYSTEM } from '../src/app/access/permissions.ts';
import { collect } from '../src/app/collection/collect.ts';
import { catchUp } from '../src/app/open-app.ts';
import { newFolder, startBenchServer } from './support/data-folder.ts';
import { atRate } from './support/load.ts';
import { describeMachine, summaryOf, time } from './support/measure.ts';
import { withApp } from './support/node.ts';
import { activityOf, emailOf, historyOf, NOW, userIdOf } from './support/people.ts';
import { printScores, race } from './support/race.ts';
import { Random } from './support/random.ts';
import { type BenchServer, serveFolder } from './support/server.ts';

const BATCH = 500;
const STEPS_A_SECOND = 200;
const DAY_SECONDS = 86_400;
const ENV = { BATON_ALLOW_PRIVATE_URLS: '1', BATON_PUBLIC_URL: 'https://baton.example.com' };

const TRACK = 'mutation ($events: [JSON!]!) { track(events: $events) { accepted } }';
const CREATE = 'mutation ($input: CreateJourneyInput!) { createJourney(input: $input) { id } }';
const CONNECT = `mutation ($settings: JSON!) {
  createConnection(input: { provider: "smtp", name: "Mail", settings: $settings }) { id }
}`;

const size = Number(process.argv[2] ?? 1_000_000);
const seconds = Number(process.argv[3] ?? 30);

const sink = fork(new URL('support/smtp-sink.js', import.meta.url), { execArgv: [] });
sink.setMaxListeners(0);
const [{ port }] = await once(sink, 'message');
sink.on('message', ({ subject }: { subject: string }) => sink.emit(subject));

const wait = (length: number) => ({ id: 'wait', wait: { seconds: length } });
const mail = (subject: string) => {
  const html =
    '<p>{% for item in event.items %}{{ item.sku }} {{ item.value | money }}{% endfor %}</p>';
  return { id: 'mail', send: { vehicle: { provider: 'smtp', detail: { subject, html } } } };
};

async function withMail(server: BenchServer): Promise<BenchServer> {
  await server.graphql(CONNECT, {
    settings: { host: '127.0.0.1', port, from: 'shop@example.com' },
  });
  return server;
}

async function publish(server: BenchServer, input: { name: string } & Record<string, unknown>) {
  await server.graphql(CREATE, { input });
  await server.graphql(`mutation { publishJourney(id: "${input.name}") { id } }`);
}

async function until(isDone: () => Promise<boolean>, everyMs: number): Promise<void> {
  while (!(await isDone())) await sleep(everyMs);
}

/** Half of the triggers name other events. The other half filter out each event of their type. */
async function idleJourneys() {
  const profiles = Math.ceil(size / 50);
  const start = async () => withMail(await startBenchServer({ profiles, audiences: 100 }, ENV));
  const [plain, watching] = [await start(), await start()];
  for (const [n, event] of ['view', 'view', 'view', 'cart-add', 'purchase'].entries()) {
    const steps = [mail('Never')];
    const filter = `FILTER item.category = "Nothing ${n}"`;
    await publish(watching, { name: `filtered${n}`, trigger: { event: { event, filter } }, steps });
    await publish(watching, {
      name: `named${n}`,
      trigger: { event: { event: `other ${n}` } },
      steps,
    });
  }

  const entryFor = (server: BenchServer) => {
    const random = new Random(1);
    const batch = () =>
      Array.from({ length: BATCH }, () => activityOf(random.below(profiles), random));
    const call = () => server.graphql(TRACK, { events: batch() });
    return {
      call,
      inFlight: 2,
      weight: BATCH,
      usage: () => server.usage(),
      rest: () => server.settle(),
    };
  };
  const entries = { 'No journey': entryFor(plain), 'Ten that match nothing': entryFor(watching) };
  printScores('Events in batches', await race(entries, seconds));
  await Promise.all([plain.stop(), watching.stop()]);
}

/** Each lateness runs from a wait after its trigger was sent, until the mail server has the mail. */
async function dueSteps() {
  const server = await withMail(await serveFolder(newFolder(), ENV));
  // All the runs have started before the first is due.
  const waitSeconds = Math.ceil(seconds * 1.1);
  const steps = [wait(waitSeconds), mail('Receipt {{ event.n }}')];
  await publish(server, { name: 'due', trigger: { event: { event: 'purchase' } }, steps });

  let next = 0;
  const buy = () => {
    const n = next++;
    const events = [{ event: 'purchase', email: emailOf(n), n, item: { sku: 'TENT', value: 99 } }];
    return Promise.all([once(sink, `Receipt ${n}`), server.graphql(TRACK, { events })]);
  };
  await atRate(buy, STEPS_A_SECOND / 2, seconds * 300);
  const before = await server.usage();
  const times = await atRate(buy, STEPS_A_SECOND, seconds * 1_000);
  const cpuMs = ((await server.usage()).cpuMs - before.cpuMs) / times.length;

  const lateness = summaryOf(times.map((ms) => ms - waitSeconds * 1_000));
  console.log(`\n${times.length} due steps, ${STEPS_A_SECOND} a second, left late by: ${lateness}`);
  console.log(`Each run took ${cpuMs.toFixed(1)} ms of CPU, from its trigger to its end.`);
  await server.stop();
}

async function importHistories(server: BenchServer) {
  const { startImport } = await server.graphql<{ startImport: { id: string } }>(
    'mutation { startImport(input: { name: "history" }) { id } }',
  );
  const rows = `mutation ($events: [JSON!]!) {
    importEvents(id: "${startImport.id}", events: $events) { accepted }
  }`;
  let [person, count] = [0, 0];
  while (count < size) {
    const events = Array.from({ length: BATCH }, () => historyOf(person++)).flat();
    count += events.length;
    await server.graphql(rows, { events });
  }
  await server.graphql(`mutation { finishImport(id: "${startImport.id}") { id } }`);
  return count;
}

async function rehearsals() {
  const server = await withMail(await serveFolder(newFolder(), ENV));
  let events = 0;
  const importMs = await time(async () => {
    events = await importHistories(server);
  });

  const rehearse = async (name: string, event: string, more: object) => {
    const steps = [wait(DAY_SECONDS), mail(name)];
    await server.graphql(CREATE, {
      input: { name, trigger: { event: { event } }, steps, ...more },
    });
    await server.usage();
    let found = { finished: false, messages: 0, counts: { started: 0 } };
    const ms = await time(async () => {
      const period = `from: "2026-01-01T00:00:00Z", to: "${new Date(NOW).toISOString()}"`;
      await server.graphql(`mutation { rehearseJourney(id: "${name}", ${period}) { id } }`);
      await until(async () => {
        const { journey } = await server.graphql<{ journey: { lastRehearsal: typeof found } }>(
          `{ journey(id: "${name}") { lastRehearsal { finished messages counts { started } } } }`,
        );
        found = journey.lastRehearsal;
        return found.finished;
      }, 100);
    });
    return {
      runs: found.counts.started,
      messages: found.messages,
      seconds: (ms / 1_000).toFixed(1),
      'of the import': (ms / importMs).toFixed(2),
      'longest stall, ms': Math.round((await server.usage()).longestStallMs),
    };
  };
  console.log(
    `\nRehearsals of ${events} events, which took ${(importMs / 1_000).toFixed(1)} s to import`,
  );
  console.table({
    'Each cart': await rehearse('carts', 'cart-add', {
      key: 'cart.cartId',
      exitOn: [{ event: 'purchase' }],
    }),
    'Each order': await rehearse('orders', 'purchase', { key: 'transaction.orderId' }),
  });
  await server.stop();
}

/** The same people before and after each has a run. Each figure is the least of three starts. */
async function restarts() {
  const dataDir = newFolder();
  const everyone = (event: string) =>
    withApp(dataDir, async (app) => {
      for (let first = 0; first < size; first += 2_000) {
        const length = Math.min(2_000, size - first);
        const events = Array.from({ length }, (_, n) => ({ event, userId: userIdOf(first + n) }));
        await collect(app, SYSTEM, events, { source: 'shop' });
      }
      await catchUp(app);
    });
  const restart = async () => {
    const starts = [];
    for (let round = 0; round < 3; round++) {
      const begun = performance.now();
      const server = await serveFolder(dataDir, ENV);
      const ms = performance.now() - begun;
      await sleep(seconds * 100);
      starts.push({ ms, mb: (await server.usage()).residentMb });
      await server.end();
    }
    const least = (key: 'ms' | 'mb') => Math.round(Math.min(...starts.map((each) => each[key])));
    return { 'ready after, ms': least('ms'), 'resident, MB': least('mb') };
  };

  await everyone('identify');
  let server = await withMail(await serveFolder(dataDir, ENV));
  const steps = [wait(30 * DAY_SECONDS), mail('Later')];
  await publish(server, { name: 'later', trigger: { event: { event: 'login' } }, steps });
  await server.end();
  const before = await restart();

  await everyone('login');
  server = await serveFolder(dataDir, ENV);
  await until(async () => {
    const { journey } = await server.graphql<{ journey: { counts: { open: number } } }>(
      '{ journey(id: "later") { counts { open } } }',
    );
    return journey.counts.open === size;
  }, 500);
  await server.end();

  console.log(`\nA restart with ${size} people`);
  console.table({ 'No runs': before, 'A waiting run each': await restart() });
  await server.stop();
}

const PARTS = { idle: idleJourneys, due: dueSteps, rehearsal: rehearsals, restart: restarts };
console.log(describeMachine());
for (const [name, measure] of Object.entries(PARTS)) {
  if (name === (process.argv[4] ?? name)) await measure();
}
sink.disconnect();
