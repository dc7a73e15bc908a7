import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Caller } from '../../app/access/permissions.ts';
import { unauthenticated } from '../../app/access/permissions.ts';
import {
  callerOfSession,
  endSession,
  startKeySession,
  startUserSession,
} from '../../app/access/sessions.ts';
import type { App } from '../../app/app.ts';
import { whyNoMail } from '../../app/team/links.ts';
import {
  changePassword,
  checkPassword,
  lookAtLink,
  mailReset,
  redeemLink,
} from '../../app/team/passwords.ts';
import { isJsonObject, ownValue } from '../../domain/common/json.ts';
import { badInput, conflict, Refusal } from '../../domain/common/refusal.ts';
import { findMember, statusOf, type User } from '../../domain/team/team.ts';
import { isFromOwnPage, sessionCaller, setSessionCookie } from './session-cookie.ts';

const SMALL = { bodyLimit: 4096 };

function textIn({ body }: FastifyRequest, field: string): string | undefined {
  const value = isJsonObject(body) ? ownValue(body, field) : undefined;
  return typeof value === 'string' && value.trim() ? value : undefined;
}

function needed(request: FastifyRequest, field: string, noun = field): string {
  const value = textIn(request, field);
  if (value === undefined) throw badInput(field, `Enter your ${noun}.`);
  return value;
}

function describe(app: App, { name, role, personalData, keyId, userId }: Caller) {
  const user = userId && findMember(app.models.team.current, userId);
  if (!user) return { name, role, personalData, keyId };
  const hasPassword = user.passwordHash !== null;
  return { name: user.name, role, personalData, userId, email: user.email, hasPassword };
}

/** How one can sign in here. */
function waysIn(app: App) {
  const team = app.models.runner.behind.has('team') ? undefined : app.models.team.current;
  const password = !team?.singleSignOn?.required;
  return {
    hasUsers: team?.users.some(({ removedAt }) => removedAt === null) ?? false,
    singleSignOn: Boolean(team?.singleSignOn),
    password,
    resetByMail: password && whyNoMail(app) === undefined,
  };
}

export async function sessionRoutes(server: FastifyInstance, { app }: { app: App }): Promise<void> {
  const { gate } = server;
  const answer = (caller?: Caller) => ({
    caller: caller ? describe(app, caller) : null,
    ways: waysIn(app),
  });

  function begin(reply: FastifyReply, token: string) {
    setSessionCookie(app, reply, token);
    return answer(callerOfSession(app, token));
  }
  const beginFor = (reply: FastifyReply, user: User) =>
    begin(reply, startUserSession(app, user, 'password'));

  server.addHook('onRequest', async (request) => {
    if (isFromOwnPage(app, request)) return;
    throw new Refusal("Only Baton's own console may use a session.", { code: 'FORBIDDEN' });
  });

  server.get('/session', (request) => answer(sessionCaller(app, request)));

  server.post('/session', SMALL, async (request, reply) => {
    const email = textIn(request, 'email');
    if (email === undefined) {
      const caller = gate.identify(request, needed(request, 'key').trim());
      return begin(reply, startKeySession(app, caller));
    }
    const password = needed(request, 'password');
    return beginFor(
      reply,
      await gate.tryPassword(request, email, () => checkPassword(app, email, password)),
    );
  });

  server.delete('/session', async (request, reply) => {
    const caller = sessionCaller(app, request);
    if (caller) await endSession(app, caller);
    setSessionCookie(app, reply, null);
    return answer();
  });

  server.post('/session/link', SMALL, async (request) => {
    gate.admitPublic(request);
    const user = await lookAtLink(app, textIn(request, 'token') ?? '');
    return { email: user.email, name: user.name, isNew: statusOf(user) === 'INVITED' };
  });

  server.post('/session/password', SMALL, async (request, reply) => {
    gate.admitPublic(request);
    const password = needed(request, 'password', 'new password');
    const user = await redeemLink(
      app,
      textIn(request, 'token') ?? '',
      password,
      textIn(request, 'name'),
    );
    gate.forgetTries(user.email);
    return beginFor(reply, user);
  });

  server.put('/session/password', SMALL, async (request, reply) => {
    const caller = sessionCaller(app, request);
    const email = caller && describe(app, caller).email;
    if (!caller || !email) throw unauthenticated('Sign in as a user to change your password.');

    const current = needed(request, 'current', 'present password');
    const password = needed(request, 'password', 'new password');
    return beginFor(
      reply,
      await gate.tryPassword(request, email, () => changePassword(app, caller, current, password)),
    );
  });

  server.post('/session/reset', SMALL, async (request) => {
    const email = needed(request, 'email', 'address');
    if (whyNoMail(app)) throw conflict('Baton cannot send mail here. Ask an admin for a link.');
    gate.admitReset(request, email);
    await mailReset(app, email);
    return {};
  });
}
