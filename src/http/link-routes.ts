import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { App } from '../app/app.ts';
import { confirm, confirmationAt } from '../app/consent/confirm.ts';
import { choose, preferencesAt } from '../app/consent/preferences.ts';
import { viewMail } from '../app/mail/view.ts';
import { linkOf, recordOpenOrClick } from '../app/messages/links.ts';
import { LANGUAGE_FIELDS, wordingFor } from '../domain/consent/page-texts.ts';
import type { LinkClaim } from '../domain/content/link-token.ts';
import { LINKS_PATH } from '../domain/content/tracking.ts';
import { withUtm } from '../domain/mail/utm.ts';
import type { Person } from '../projections/membership/plan.ts';
import { isMachine } from '../providers/machine-agents.ts';
import { failWith } from './errors.ts';
import { choiceIn, confirmationPage, preferencePage } from './link-pages/consent-pages.ts';
import { framed, type Page } from './link-pages/frame.ts';
import { readBodiesAsText, textBody } from './lytics/bodies.ts';
import { PIXEL } from './pixel.ts';

type LinkRequest = FastifyRequest<{ Params: { '*': string }; Querystring: { language?: unknown } }>;

const HEADERS = {
  'x-robots-tag': 'noindex',
  'content-security-policy':
    "default-src 'none'; img-src https: http:; style-src 'unsafe-inline'; " +
    "form-action 'self'; frame-ancestors 'none'",
};

/** The address of a page is its credential. */
const PRIVATE = { 'referrer-policy': 'no-referrer', 'cache-control': 'no-store' };

/** An editor's HTML is shown on the console's origin, so it runs nothing and has no origin. */
const MAIL_HEADERS = {
  'content-security-policy':
    "default-src 'none'; img-src https: http: data:; style-src 'unsafe-inline' https:; " +
    "font-src https:; form-action 'none'; frame-ancestors 'none'; " +
    'sandbox allow-popups allow-popups-to-escape-sandbox',
  ...PRIVATE,
};

const NOBODY = `<p>This link belongs to a test message, or to a record that has been erased.
If you still get these emails, use the link in the newest one.</p>`;
const GONE = '<p>It was a test message, or its record has been erased.</p>';
const BROKEN = '<p>It may have been cut short. Open it again from the message itself.</p>';
const FAILED = '<p>Nothing was changed. Please try again in a moment.</p>';

/** The links in messages. A token is a wildcard, since it outgrows what a parameter may hold. */
export async function linkRoutes(server: FastifyInstance, { app }: { app: App }) {
  function show(reply: FastifyReply, shown: Page): string {
    reply.headers(PRIVATE).type('text/html; charset=utf-8');
    return framed(app.catalog.settings.brand, app.publicUrl, shown);
  }
  const page = (reply: FastifyReply, title: string, body: string) => show(reply, { title, body });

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

  /** The person's own language, or else their browser's. `?language=` is for an admin's preview. */
  function wordingOf({ query, headers }: LinkRequest, person: Person | undefined) {
    const own = LANGUAGE_FIELDS.map((name) => person?.field(name));
    const accepted = (headers['accept-language'] ?? '')
      .split(',', 10)
      .map((each) => each.split(';')[0]);
    const wanted = [query.language, ...own, ...accepted].filter((each) => typeof each === 'string');
    return wordingFor(app.catalog.settings, wanted);
  }

  // Scanners follow every link in a mail, so a GET only asks.
  server.get(`${LINKS_PATH}/unsubscribe/*`, async (request: LinkRequest, reply) => {
    const preferences = await preferencesAt(app, linkOf(app, 'unsubscribe', request.params['*']));
    const wording = wordingOf(request, preferences.person);
    return show(reply, preferencePage(preferences, wording, app.catalog.settings.timeZone));
  });

  server.post(`${LINKS_PATH}/unsubscribe/*`, async (request: LinkRequest, reply) => {
    const link = linkOf(app, 'unsubscribe', request.params['*']);
    const choice = choiceIn(textBody(request));
    const wording = wordingOf(request, (await preferencesAt(app, link)).person);
    if (!(await choose(app, link, choice, wording))) {
      return page(reply.code(410), 'Nothing was changed', NOBODY);
    }
    const { timeZone } = app.catalog.settings;
    return show(reply, preferencePage(await preferencesAt(app, link), wording, timeZone, choice));
  });

  for (const [method, act] of [
    ['GET', confirmationAt],
    ['POST', confirm],
  ] as const) {
    const handler = async (request: LinkRequest, reply: FastifyReply) => {
      const confirmation = await act(app, linkOf(app, 'confirm', request.params['*']));
      reply.code(confirmation.state === 'EXPIRED' ? 410 : 200);
      return show(reply, confirmationPage(confirmation, wordingOf(request, confirmation.person)));
    };
    server.route({ method, url: `${LINKS_PATH}/confirm/*`, handler });
  }
}
