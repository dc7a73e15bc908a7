// An import that changes, merges and makes people, beside the preview of its undo and the undo.
// Arguments: [rows]
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { describeMachine, time } from './support/measure.ts';
import { serveFolder } from './support/server.ts';

const [rows = 500_000] = process.argv.slice(2).map(Number);
const BATCH = 1_000;
const known = rows / 5;

const TRACK = 'mutation ($events: [JSON!]!) { track(events: $events) { accepted } }';
const ROWS = `mutation ($id: ID!, $events: [JSON!]!) {
  importEvents(id: $id, events: $events) { accepted }
}`;
const UNDO = `mutation ($id: ID!, $dryRun: Boolean!) {
  undoImport(id: $id, dryRun: $dryRun) { events people removed separated }
}`;

const order = (person: number, orderId: string) => ({
  event: 'purchase',
  email: `p${person}@example.com`,
  timestamp: '2026-03-01T10:00:00Z',
  messageId: orderId,
  transaction: { orderId, total: 10 + (person % 90) },
});

/** Two rows a person. Each pair of the known people is merged by one user id. */
function rowOf(n: number) {
  const person = n % (rows / 2);
  const userId = person < known ? `pair-${person >> 1}` : `new-${person}`;
  return { ...order(person, `file-${n}`), userId, profile: { tier: `tier ${n % 7}` } };
}

async function inBatches(count: number, make: (n: number) => object, send: (batch) => unknown) {
  for (let from = 0; from < count; from += BATCH) {
    await send(Array.from({ length: Math.min(BATCH, count - from) }, (_, n) => make(from + n)));
  }
}

const server = await serveFolder(mkdtempSync(path.join(tmpdir(), 'baton-bench-')));
const sizes = async () => JSON.stringify(await server.graphql('{ audiences { nodes { size } } }'));
let importMs: number | undefined;

async function measure(title: string, work: () => Promise<unknown>): Promise<void> {
  const before = await server.settle();
  const ms = await time(work);
  const { cpuMs, longestStallMs, peakResidentMb } = await server.settle();
  importMs ??= ms;
  console.log(
    `${title}: ${(ms / 1000).toFixed(1)} s, ${(ms / importMs).toFixed(2)}× the import, ` +
      `${((cpuMs - before.cpuMs) / 1000).toFixed(1)} s of processor, ` +
      `longest stall ${Math.round(longestStallMs)} ms, peak so far ${Math.round(peakResidentMb)} MB`,
  );
}

try {
  console.log(describeMachine());
  const track = (events) => server.graphql(TRACK, { events });
  await inBatches(known, (n) => order(n, `shop-${n}`), track);
  const before = await sizes();

  const start = 'mutation { startImport(input: { name: "orders" }) { id } }';
  const { id } = (await server.graphql<{ startImport: { id: string } }>(start)).startImport;
  await measure(`Import of ${rows.toLocaleString('en')} rows`, async () => {
    await inBatches(rows, rowOf, (events) => server.graphql(ROWS, { id, events }));
    await server.graphql('mutation ($id: ID!) { finishImport(id: $id) { id } }', { id });
  });

  const undo = (dryRun: boolean) => async () =>
    console.log(JSON.stringify(await server.graphql(UNDO, { id, dryRun })));
  await measure('Preview', undo(true));
  await measure('Undo', undo(false));
  if ((await sizes()) !== before) throw new Error('The audiences are not as they were.');
} finally {
  await server.stop();
}
