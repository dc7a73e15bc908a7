import type { FastifyInstance } from 'fastify';
import type { App } from '../app/app.ts';
import { CALLBACK_PATH, receiveCallback } from '../app/feedback/callback.ts';

/** Where providers post their events, and mail servers what came back. */
export async function callbackRoute(server: FastifyInstance, { app }: { app: App }) {
  server.addHook('onRequest', async (request) => server.gate.admitPublic(request));
  // A signature covers the bytes as they were sent.
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) =>
    done(null, body),
  );

  server.post<{ Params: { connection: string }; Body: Buffer | undefined }>(
    `${CALLBACK_PATH}/:connection`,
    async ({ params, headers, body = Buffer.alloc(0) }) =>
      receiveCallback(app, params.connection, { headers, body }),
  );
}
