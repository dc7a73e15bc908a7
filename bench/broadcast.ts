// A broadcast of tracked HTML beside a plain loop over a nodemailer pool, to one mail server, for two
// sizes of audience. Transactional messages are called for all the while.
// Arguments: [people]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { createTransport } from 'nodemailer';
import { SYSTEM } from '../src/app/access/permissions.ts';
import { collect } from '../src/app/collection/collect.ts';
import { catchUp } from '../src/app/open-app.ts';
import { textFrom } from '../src/providers/mail-text.ts';
import { newFolder } from './support/data-folder.ts';
import { describeMachine, summaryOf, time } from './support/measure.ts';
import { withApp } from './support/node.ts';
import { CATEGORIES, emailOf, userIdOf } from './support/people.ts';
import { type BenchServer, serveFolder } from './support/server.ts';

const CONNECTIONS = 8;
const PLAIN_MAILS_MAX = 20_000;
const CALL_EVERY_MS = 100;
const FROM = 'shop@example.com';

const htmlFor = (name: string) =>
  `<body><h1>Hello ${name}</h1><table>${CATEGORIES.map(
    (category) =>
      `<tr><td style="padding:16px;font-family:sans-serif"><h2>${category}</h2>` +
      `<p>${'New this spring, and made to last. '.repeat(8)}</p>` +
      `<a href="https://shop.example.com/${category}">See all</a></td></tr>`,
  ).join('\n')}</table></body>`;

const SET_UP = `mutation ($settings: JSON!, $news: JSON!, $receipt: JSON!) {
  createConnection(input: { provider: "smtp", name: "Mail", settings: $settings }) { id }
  createTransactional(input: { name: "receipt", vehicle: { provider: "smtp", detail: $receipt } }) { id }
  createBroadcast(
    input: { name: "news", audience: "all", variants: [{ provider: "smtp", detail: $news }] }
  ) { id }
}`;
const START = 'mutation { startBroadcast(id: "news", confirm: true) { id } }';
const SEND = `mutation ($input: SendTransactionalInput!) { sendTransactional(input: $input) { id } }`;

const sink = fork(new URL('support/smtp-sink.js', import.meta.url), { execArgv: [] });
sink.setMaxListeners(0);
const [{ port }] = await once(sink, 'message');
sink.on('message', ({ subject, count }: { subject?: string; count?: number }) =>
  sink.emit(subject ?? 'count', count),
);

async function mailsTaken(): Promise<number> {
  sink.send('count');
  return (await once(sink, 'count'))[0];
}

/** Mails a second. It has both bodies ready, and sockets that do not wait to fill a packet. */
async function plainLoop(mails: number): Promise<number> {
  const pool = createTransport({
    pool: true,
    maxConnections: CONNECTIONS,
    maxMessages: Number.POSITIVE_INFINITY,
    getSocket(_options, done) {
      const connection = connect({ host: '127.0.0.1', port, noDelay: true });
      connection.once('connect', () => done(null, { connection }));
    },
  });
  const html = htmlFor('Ana');
  const mail = { from: FROM, subject: 'Spring', html, text: textFrom(html) };

  let next = 0;
  const worker = async () => {
    while (next < mails) await pool.sendMail({ ...mail, to: emailOf(next++) });
  };
  const ms = await time(() => Promise.all(Array.from({ length: CONNECTIONS }, worker)));
  pool.close();
  return (mails / ms) * 1_000;
}

async function serverWith(people: number): Promise<BenchServer> {
  const dataDir = newFolder();
  await withApp(dataDir, async (app) => {
    for (let first = 0; first < people; first += 2_000) {
      const events = Array.from({ length: Math.min(2_000, people - first) }, (_, n) => ({
        event: 'register',
        userId: userIdOf(first + n),
        email: emailOf(first + n),
        profile: { firstName: 'Ana' },
      }));
      await collect(app, SYSTEM, events, { source: 'shop' });
    }
    await catchUp(app);
  });

  const env = { BATON_ALLOW_PRIVATE_URLS: '1', BATON_PUBLIC_URL: 'https://baton.example.com' };
  const server = await serveFolder(dataDir, env);
  await server.graphql(SET_UP, {
    settings: { host: '127.0.0.1', port, from: FROM },
    news: { subject: 'Spring', html: htmlFor('{{ firstName }}') },
    receipt: { subject: 'Receipt {{ data.n }}', html: '<p>Thank you, {{ firstName }}.</p>' },
  });
  return server;
}

/** From the call until the mail server has the message. */
function timeReceipt(server: BenchServer, n: number, people: number): Promise<number> {
  const identity = { key: 'userId', value: userIdOf((n * 7_919) % people) };
  const input = { message: 'receipt', identity, data: { n }, idempotencyKey: String(n) };
  return time(() => Promise.all([once(sink, `Receipt ${n}`), server.graphql(SEND, { input })]));
}

async function measure(people: number) {
  const server = await serverWith(people);
  try {
    const plainBefore = await plainLoop(Math.min(people, PLAIN_MAILS_MAX));
    const liveBefore = await server.liveHeapMb();
    const [goal, before] = [(await mailsTaken()) + people, await server.usage()];

    // Calls come by the clock, and do not wait for each other.
    const receipts: Promise<number>[] = [];
    let liveHalfway: number | undefined;
    const ms = await time(async () => {
      await server.graphql(START);
      for (let left = people; left > 0; left = goal - (await mailsTaken())) {
        receipts.push(timeReceipt(server, receipts.length, people));
        if (left < people / 2) liveHalfway ??= await server.liveHeapMb();
        await sleep(CALL_EVERY_MS);
      }
    });
    const receiptMs = await Promise.all(receipts);
    const after = await server.usage();
    const liveAfter = await server.liveHeapMb();
    // A small broadcast may end between two looks.
    const live = [liveBefore, liveHalfway ?? liveAfter, liveAfter];

    const plain = (plainBefore + (await plainLoop(Math.min(people, PLAIN_MAILS_MAX)))) / 2;
    const rate = (people / ms) * 1_000;
    return {
      people,
      'plain loop, a second': Math.round(plain),
      'broadcast, a second': Math.round(rate),
      'of the plain loop': (rate / plain).toFixed(2),
      'CPU a mail, µs': Math.round(((after.cpuMs - before.cpuMs) / people) * 1_000),
      'live heap before, halfway and after, MB': live.map(Math.round).join(', '),
      'RSS before, MB': Math.round(before.residentMb),
      'peak RSS, MB': Math.round(after.peakResidentMb),
      transactional: `${receiptMs.length}: ${summaryOf(receiptMs)}`,
    };
  } finally {
    await server.stop();
  }
}

const people = Number(process.argv[2] ?? 100_000);
console.log(describeMachine());
console.table([await measure(Math.round(people / 4)), await measure(people)]);
sink.disconnect();
