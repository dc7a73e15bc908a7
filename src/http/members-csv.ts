import type { FastifyInstance } from 'fastify';
import type { App } from '../app/app.ts';
import { memberTable } from '../app/audiences/member-table.ts';
import { callerOf } from './credentials.ts';
import { sendCsv } from './csv.ts';

interface Request {
  Params: { audience: string };
  Querystring: { fields?: string | string[] };
}

export async function membersCsvRoute(server: FastifyInstance, { app }: { app: App }) {
  server.get<Request>('/audiences/:audience/members.csv', async (request, reply) => {
    const caller = callerOf(app, request);
    const fields = [request.query.fields ?? []]
      .flat()
      .flatMap((list) => list.split(','))
      .flatMap((name) => name.trim() || []);
    const table = await memberTable(app, caller, request.params.audience, fields);

    return sendCsv(reply, table.slug, table);
  });
}
