import type { FastifyInstance } from 'fastify';
import type { App } from '../../app/app.ts';
import { personalizationProfile } from '../../app/personalization/profile.ts';
import { pushPublicKey } from '../../app/personalization/push-key.ts';
import { readBodiesAsText } from '../lytics/bodies.ts';
import { allowAnyOrigin } from '../lytics/cors.ts';
import { answerErrorsAsLytics, envelope } from '../lytics/envelope.ts';
import { callerOrVisitor } from '../lytics/token.ts';

const BASE = '/api/personalize/:account';

export async function personalizeRoutes(server: FastifyInstance, { app }: { app: App }) {
  answerErrorsAsLytics(server, app.limits);
  allowAnyOrigin(server, [`${BASE}/*`]);
  readBodiesAsText(server, app.limits);
  server.addHook('onRequest', async (_request, reply) => {
    reply.header('cache-control', 'no-store');
  });

  server.get<{ Params: { key: string; '*': string } }>(
    // A parameter has at most 100 characters, and an identifier may have more.
    `${BASE}/user/:key/*`,
    async (request, reply) => {
      const caller = callerOrVisitor(app, request);
      const identity = { key: request.params.key, value: request.params['*'] };
      const profile = personalizationProfile(app, caller, identity);
      const segments = profile?.audiences ?? ['all'];
      return envelope(reply, { user: { ...profile?.fields, segments }, segments, experiences: [] });
    },
  );

  server.get<{ Params: { connection?: string } }>(
    `${BASE}/push-key/:connection?`,
    async (request, reply) => {
      const key = pushPublicKey(app, callerOrVisitor(app, request), request.params.connection);
      return envelope(reply, { public_key: key });
    },
  );
}
