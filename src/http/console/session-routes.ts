import type { FastifyInstance } from 'fastify';
import type { Caller } from '../../app/access/permissions.ts';
import { startSession } from '../../app/access/sessions.ts';
import type { App } from '../../app/app.ts';
import { badInput, Refusal } from '../../domain/common/refusal.ts';
import { isFromOwnPage, sessionCaller, setSessionCookie } from './session-cookie.ts';

const answer = (caller?: Caller) => ({ caller: caller ?? null });

export async function sessionRoutes(server: FastifyInstance, { app }: { app: App }): Promise<void> {
  server.addHook('onRequest', async (request) => {
    if (isFromOwnPage(app, request)) return;
    throw new Refusal("Only Baton's own console may use a session.", { code: 'FORBIDDEN' });
  });

  server.get('/session', (request) => answer(sessionCaller(app, request)));

  server.post<{ Body: { key?: unknown } | null }>(
    '/session',
    { bodyLimit: 4096 },
    (request, reply) => {
      const key = request.body?.key;
      if (typeof key !== 'string' || !key.trim()) throw badInput('key', 'Enter your key.');

      const caller = server.gate.identify(request, key.trim());
      setSessionCookie(app, reply, startSession(app, caller));
      return answer(caller);
    },
  );

  server.delete('/session', (_request, reply) => {
    setSessionCookie(app, reply, null);
    return answer();
  });
}
