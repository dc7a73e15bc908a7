import type { FastifyInstance } from 'fastify';
import type { App } from '../app/app.ts';
import { CALLBACK_PATH } from '../app/connections/open-connection.ts';
import { receiveCallback } from '../app/feedback/callback.ts';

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
    async ({ params, url, headers, body = Buffer.alloc(0) }, reply) => {
      const search = /\?.*/.exec(url)?.[0];
      const taken = await receiveCallback(app, params.connection, { search, headers, body });
      // Twilio reads an answer as what to reply, and takes JSON for an error.
      return taken ?? reply.type('text/xml').send('<Response/>');
    },
  );
}
