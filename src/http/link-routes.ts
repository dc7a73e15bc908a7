import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { App } from '../app/app.ts';
import { viewMail } from '../app/mail/view.ts';
import { linkOf, recordOpenOrClick, unsubscribe } from '../app/messages/links.ts';
import type { LinkClaim } from '../domain/content/link-token.ts';
import { LINKS_PATH } from '../domain/content/tracking.ts';
import { withUtm } from '../domain/mail/utm.ts';
import { isMachine } from '../providers/machine-agents.ts';
import { failWith } from './errors.ts';
import { readBodiesAsText } from './lytics/bodies.ts';
import { PIXEL } from './pixel.ts';

type LinkRequest = FastifyRequest<{ Params: { '*': string } }>;

const HEADERS = {
  'x-robots-tag': 'noindex',
  'content-security-policy':
    "default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'",
};

/** An editor's HTML is shown on the console's origin, so it runs nothing and has no origin. */
const MAIL_HEADERS = {
  'content-security-policy':
    "default-src 'none'; img-src https: http: data:; style-src 'unsafe-inline' https:; " +
    "font-src https:; form-action 'none'; frame-ancestors 'none'; " +
    'sandbox allow-popups allow-popups-to-escape-sandbox',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
};

const ASK = `<p>Do you want to stop getting these emails?</p>
<form method="post"><button name="List-Unsubscribe" value="One-Click">Unsubscribe</button></form>`;
const DONE = '<p>You will get no more of these emails.</p>';
const NOBODY = `<p>This link belongs to a test message, or to a record that has been erased.
If you still get these emails, use the link in the newest one.</p>`;
const GONE = '<p>It was a test message, or its record has been erased.</p>';
const BROKEN = '<p>It may have been cut short. Open it again from the message itself.</p>';
const FAILED = '<p>Nothing was changed. Please try again in a moment.</p>';

/** The links in messages. A token is a wildcard, since it outgrows what a parameter may hold. */
export async function linkRoutes(server: FastifyInstance, { app }: { app: App }) {
  // RFC 8058 lets the one-click POST be a form of either encoding. Its body says nothing new.
  readBodiesAsText(server, app.limits);
  server.addHook('onRequest', async (request, reply) => {
    reply.headers(HEADERS);
    server.gate.admitPublic(request);
  });
  server.setErrorHandler((error, _request, reply) => {
    const { facts } = failWith(reply, error, app.limits);
    return facts.code === 'NOT_FOUND'
      ? page(reply, 'This link is not valid', BROKEN)
      : page(reply, 'Something went wrong', FAILED);
  });

  /** The recipient gets where they were going even if the log is away. */
  async function note(
    { method, headers }: LinkRequest,
    link: LinkClaim & { kind: 'open' | 'click' },
  ) {
    if (method !== 'GET') return;
    const isPrefetch = /prefetch|preview/i.test(`${headers['sec-purpose'] ?? headers.purpose}`);
    const byMachine = isPrefetch || isMachine(headers['user-agent']);
    await recordOpenOrClick(app, link, { byMachine }).catch((err) =>
      app.logger.error({ err }, 'An open or a click was not recorded.'),
    );
  }

  server.get(`${LINKS_PATH}/open/*`, async (request: LinkRequest, reply) => {
    await note(request, linkOf(app, 'open', request.params['*']));
    return reply.type('image/gif').send(PIXEL);
  });

  server.get(`${LINKS_PATH}/click/*`, async (request: LinkRequest, reply) => {
    const link = linkOf(app, 'click', request.params['*']);
    await note(request, link);
    return reply.redirect(withUtm(link.url, link.utm));
  });

  server.get(`${LINKS_PATH}/view/*`, async (request: LinkRequest, reply) => {
    const html = await viewMail(app, linkOf(app, 'view', request.params['*']));
    if (html === undefined) return page(reply.code(410), 'This mail cannot be shown', GONE);
    return reply.headers(MAIL_HEADERS).type('text/html; charset=utf-8').send(html);
  });

  // Scanners follow every link in a mail, so a GET only asks.
  server.get(`${LINKS_PATH}/unsubscribe/*`, async (request: LinkRequest, reply) => {
    linkOf(app, 'unsubscribe', request.params['*']);
    return page(reply, 'Unsubscribe', ASK);
  });

  server.post(`${LINKS_PATH}/unsubscribe/*`, async (request: LinkRequest, reply) => {
    const isDone = await unsubscribe(app, linkOf(app, 'unsubscribe', request.params['*']));
    return isDone
      ? page(reply, 'You are unsubscribed', DONE)
      : page(reply.code(410), 'Nothing was changed', NOBODY);
  });
}

function page(reply: FastifyReply, title: string, body: string): string {
  reply.type('text/html; charset=utf-8');
  return `<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>
  :root { color-scheme: light dark; font: 1rem/1.5 system-ui, sans-serif; }
  main { max-width: 28rem; margin: 20vh auto; padding: 0 1rem; }
  button { font: inherit; padding: 0.5rem 1.25rem; }
</style>
<main><h1>${title}</h1>${body}</main>
</html>`;
}
