// The browser is sent here, by the console and then by the provider, so each answer is a redirect.
import { parseCookie, stringifySetCookie } from 'cookie';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { startUserSession } from '../../app/access/sessions.ts';
import type { App } from '../../app/app.ts';
import { beginSignOn, finishSignOn, SSO_PATH, TRIP_MS } from '../../app/team/single-sign-on.ts';
import { SECOND_MS } from '../../domain/common/time.ts';
import { setSessionCookie } from './session-cookie.ts';

const TRIP_COOKIE = 'baton_sso';
/** A path on this server. Two slashes, or a backslash, would lead to another. */
const OWN_PATH = /^\/(?!\/)[\w\-./?&=%+,:]{0,500}$/;

export async function ssoRoutes(server: FastifyInstance, { app }: { app: App }): Promise<void> {
  function setTrip(reply: FastifyReply, sealed: string | null): void {
    const cookie = stringifySetCookie(TRIP_COOKIE, sealed ?? '', {
      path: SSO_PATH,
      httpOnly: true,
      // A strict cookie would not come back from the provider's site.
      sameSite: 'lax',
      secure: app.publicUrl.startsWith('https:'),
      maxAge: sealed === null ? 0 : TRIP_MS / SECOND_MS,
    });
    reply.header('set-cookie', cookie);
  }

  server.addHook('onRequest', async (request) => server.gate.admitPublic(request));

  server.get<{ Querystring: { to?: unknown } }>(SSO_PATH, async (request, reply) => {
    const { to } = request.query;
    const begun = await beginSignOn(app, typeof to === 'string' && OWN_PATH.test(to) ? to : '/');
    if ('problem' in begun) return reply.redirect(`/?sso=${begun.problem}`);
    setTrip(reply, begun.sealedTrip);
    return reply.redirect(begun.url);
  });

  server.get(`${SSO_PATH}/callback`, async ({ headers, url }, reply) => {
    const trip = parseCookie(headers.cookie ?? '')[TRIP_COOKIE] ?? '';
    const ended = await finishSignOn(app, trip, url.replace(/^[^?]*/, ''));
    setTrip(reply, null);
    if ('problem' in ended) return reply.redirect(`/?sso=${ended.problem}`);
    setSessionCookie(app, reply, startUserSession(app, ended.user, 'sso'));
    return reply.redirect(ended.returnTo);
  });
}
