import type { FastifyInstance } from 'fastify';
import type { App } from '../../app/app.ts';

/** For data. A page, a script or a picture replaces what it needs to. */
const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': "default-src 'none'; frame-ancestors 'none'",
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};
const HEADERS_WITH_TLS = { ...HEADERS, 'strict-transport-security': 'max-age=15552000' };

export function securityHeaders({ publicUrl }: App): Readonly<Record<string, string>> {
  return publicUrl.startsWith('https:') ? HEADERS_WITH_TLS : HEADERS;
}

/** Call it before any hook that may refuse. */
export function addSecurityHeaders(server: FastifyInstance, app: App): void {
  server.addHook('onRequest', (_request, reply, done) => {
    reply.headers(securityHeaders(app));
    done();
  });
}
