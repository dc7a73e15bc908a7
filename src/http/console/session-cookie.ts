import { parseCookie, stringifySetCookie } from 'cookie';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Caller } from '../../app/access/permissions.ts';
import { callerOfSession, catchUpWithTeam, SESSION_SECONDS } from '../../app/access/sessions.ts';
import type { App } from '../../app/app.ts';

/** Cookies ignore ports, so two servers on one host need a name each. */
const cookieName = (app: App) => `baton_session_${app.logId.slice(-8)}`;

/** SameSite alone would let in a page on another port or subdomain. */
export function isFromOwnPage(app: App, { headers }: FastifyRequest): boolean {
  const site = headers['sec-fetch-site'];
  if (site !== undefined) return site === 'same-origin';

  // Sockets, and pages without TLS, send no fetch metadata.
  const origin = URL.parse(headers.origin ?? headers.referer ?? '');
  if (!origin) return false;
  return origin.host === headers.host || origin.origin === URL.parse(app.publicUrl)?.origin;
}

function tokenOf(app: App, { headers }: FastifyRequest): string | undefined {
  return headers.cookie ? parseCookie(headers.cookie)[cookieName(app)] : undefined;
}

/** So that a session which another node has ended, or begun, counts here at once. */
export function addSessionCatchUp(server: FastifyInstance, app: App): void {
  server.addHook('onRequest', (request, _reply, done) => {
    const token = tokenOf(app, request);
    if (token && isFromOwnPage(app, request)) catchUpWithTeam(app, token).then(() => done(), done);
    else done();
  });
}

export function sessionCaller(app: App, request: FastifyRequest): Caller | undefined {
  const token = tokenOf(app, request);
  return token && isFromOwnPage(app, request) ? callerOfSession(app, token) : undefined;
}

/** `null` removes the cookie. */
export function setSessionCookie(app: App, reply: FastifyReply, token: string | null): void {
  const cookie = stringifySetCookie(cookieName(app), token ?? '', {
    path: '/',
    httpOnly: true,
    sameSite: 'strict',
    // Behind a proxy, only the browser knows whether it uses TLS. A provider's redirect has no origin.
    secure: (reply.request.headers.origin ?? app.publicUrl).startsWith('https:'),
    maxAge: token === null ? 0 : SESSION_SECONDS,
  });
  reply.header('set-cookie', cookie);
}
