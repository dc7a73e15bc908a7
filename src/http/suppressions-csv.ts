import type { FastifyInstance } from 'fastify';
import type { App } from '../app/app.ts';
import { allSuppressions } from '../app/suppressions/list.ts';
import { toIso } from '../domain/common/time.ts';
import type { SuppressedAddress } from '../domain/suppression/suppression.ts';
import { callerOf } from './credentials.ts';
import { sendCsv } from './csv.ts';

/** An import of people understands these too, and takes each row for an opt-out. */
const COLUMNS = ['Email', 'Suppression reason', 'Suppressed at'];

async function* rowsOf(batches: AsyncIterable<readonly SuppressedAddress[]>) {
  for await (const batch of batches) {
    yield batch.map(({ address, reason, at }) => [address, reason, toIso(at)]);
  }
}

export async function suppressionsCsvRoute(server: FastifyInstance, { app }: { app: App }) {
  server.get('/suppressions.csv', async (request, reply) => {
    const batches = rowsOf(await allSuppressions(app, callerOf(app, request)));
    return sendCsv(reply, 'suppressions', { columns: COLUMNS, batches });
  });
}
