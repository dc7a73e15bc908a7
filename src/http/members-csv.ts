import { Readable } from 'node:stream';
import { stringify } from 'csv-stringify/sync';
import type { FastifyInstance } from 'fastify';
import type { App } from '../app/app.ts';
import { type MemberTable, memberTable } from '../app/audiences/member-table.ts';
import { withSpreadsheetGuard } from '../files/values/text.ts';
import { callerOf } from './credentials.ts';

const FORMAT = {
  record_delimiter: 'windows',
  quoted_string: true,
  cast: {
    string: withSpreadsheetGuard,
    boolean: (value: boolean) => ({ value: String(value), quoted_string: false }),
  },
} as const;

interface Request {
  Params: { audience: string };
  Querystring: { fields?: string | string[] };
}

async function* linesOf({ columns, batches }: MemberTable) {
  // Excel needs the byte-order mark to read UTF-8.
  yield stringify([[...columns]], { ...FORMAT, bom: true });
  for await (const rows of batches) yield stringify(rows, FORMAT);
}

export async function membersCsvRoute(server: FastifyInstance, { app }: { app: App }) {
  server.get<Request>('/audiences/:audience/members.csv', async (request, reply) => {
    const caller = callerOf(app, request);
    const fields = [request.query.fields ?? []]
      .flat()
      .flatMap((list) => list.split(','))
      .flatMap((name) => name.trim() || []);
    const table = await memberTable(app, caller, request.params.audience, fields);

    return reply
      .type('text/csv; charset=utf-8')
      .header('content-disposition', `attachment; filename="${table.slug}.csv"`)
      .send(Readable.from(linesOf(table), { objectMode: false }));
  });
}
