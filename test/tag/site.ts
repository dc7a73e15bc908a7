// A customer's site: another origin than Baton's, with pages that a test writes.
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

const TYPES = { js: 'text/javascript', css: 'text/css', svg: 'image/svg+xml' };

/** `files` is by path, and `*` answers for every other page. */
export async function startSite(files: Record<string, string>, headers = {}): Promise<string> {
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url ?? '', 'http://site');
    const type = TYPES[pathname.split('.').at(-1) ?? ''] ?? 'text/html';
    response.writeHead(200, { 'content-type': `${type}; charset=utf-8`, ...headers });
    response.end(files[pathname] ?? files['*']);
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return `http://shop.localhost:${(server.address() as AddressInfo).port}`;
}

export function html(head: string, body = ''): string {
  return `<!doctype html>
    <html lang="en">
      <head>
        <title>Shop</title>
        <meta name="viewport" content="width=device-width, initial-scale=1">
        ${head}
      </head>
      <body><main><h1>Shop</h1><button id="own">The page's own</button>${body}</main></body>
    </html>`;
}

/** No inline script or style, and no text that becomes markup. */
export function strictPolicy(origin = '') {
  const sources = ['script', 'connect', 'style', 'img'].map(
    (kind) => `${kind}-src 'self' ${origin}`,
  );
  const directives = ["default-src 'none'", ...sources, "form-action 'none'"];
  return {
    'content-security-policy': [...directives, "require-trusted-types-for 'script'"].join('; '),
  };
}
