import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import type { FastifyInstance, RouteHandlerMethod } from 'fastify';
import { asset, builtFile, readBuilt } from '../tag/assets.ts';

/** The first step of every screen's path. The console routes the rest. */
const SECTIONS = [
  'start',
  'audiences',
  'campaigns',
  'experiences',
  'templates',
  'candidates',
  'journeys',
  'broadcasts',
  'transactional',
  'reports',
  'people',
  'integrations',
  'approvals',
  'history',
  'welcome',
  'settings',
];

const CONSOLE_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self' 'nonce-NONCE'",
  "img-src 'self' data:",
  "font-src 'self'",
  "connect-src 'self'",
  "frame-src 'self'",
  "frame-ancestors 'none'",
  "form-action 'none'",
  "base-uri 'none'",
];

/** What marketers wrote needs its own styles and pictures, so it is shown with no origin. */
const PREVIEW_POLICY = [
  'sandbox allow-scripts',
  "default-src 'none'",
  "script-src 'nonce-NONCE'",
  "style-src 'self' 'unsafe-inline'",
  'img-src http: https: data:',
  "frame-ancestors 'self'",
  "form-action 'none'",
  "base-uri 'none'",
];

const ASSET_HEADERS = {
  // Each name holds a hash of the content.
  'cache-control': 'public, max-age=31536000, immutable',
  // For the preview.
  'access-control-allow-origin': '*',
};

function page(name: string, policy: readonly string[]): RouteHandlerMethod {
  return (_request, reply) => {
    const nonce = randomBytes(16).toString('base64url');
    const html = readBuilt(`console/${name}`).toString().replaceAll('CSP_NONCE', nonce);
    reply.headers({
      'content-type': 'text/html; charset=utf-8',
      'content-security-policy': policy.join('; ').replace('NONCE', nonce),
      'referrer-policy': 'same-origin',
    });
    return html;
  };
}

export async function pageRoutes(server: FastifyInstance): Promise<void> {
  const paths = SECTIONS.flatMap((section) => [`/${section}`, `/${section}/*`]);
  for (const path of ['/', ...paths]) server.get(path, page('index.html', CONSOLE_POLICY));
  server.get('/console/preview', page('preview.html', PREVIEW_POLICY));

  const handlers = new Map<string, RouteHandlerMethod>();
  server.get<{ Params: { file: string } }>('/console/assets/:file', (request, reply) => {
    const { file } = request.params;
    const name = `console/assets/${file}`;
    if (!/^[\w-][\w.-]*$/.test(file) || !existsSync(builtFile(name))) return reply.callNotFound();

    const handler = handlers.get(name) ?? asset(name, ASSET_HEADERS);
    handlers.set(name, handler);
    return handler.call(server, request, reply);
  });
}
