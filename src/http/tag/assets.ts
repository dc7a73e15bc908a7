import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import type { RouteHandlerMethod } from 'fastify';
import { Refusal } from '../../domain/common/refusal.ts';

// This file lies equally deep in `src` and in `dist`.
const FOLDER = new URL('../../../dist/web/static/', import.meta.url);

const TYPES: Readonly<Record<string, string>> = {
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.html': 'text/html',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

interface Asset {
  readonly plain: Buffer;
  readonly gzipped: Buffer;
  readonly etag: string;
}

export const builtFile = (name: string) => new URL(name, FOLDER);

export function readBuilt(name: string): Buffer {
  try {
    return readFileSync(builtFile(name));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    throw new Refusal(`${name} has not been built. Run "npm run build".`, { code: 'UNAVAILABLE' });
  }
}

function load(name: string): Asset {
  const plain = readBuilt(name);
  const hash = createHash('sha256').update(plain).digest('base64url').slice(0, 22);
  return { plain, gzipped: gzipSync(plain, { level: 9 }), etag: `W/"${hash}"` };
}

/** Serves one built file from memory. */
export function asset(name: string, headers: Readonly<Record<string, string>>): RouteHandlerMethod {
  let loaded: Asset | undefined;

  return (request, reply) => {
    loaded ??= load(name);
    // On a worker's script, the policy for data would forbid all that the worker fetches.
    reply.removeHeader('content-security-policy');
    reply.headers({
      ...headers,
      'content-type': `${TYPES[path.extname(name)]}; charset=utf-8`,
      vary: 'accept-encoding',
      etag: loaded.etag,
    });

    if (request.headers['if-none-match']?.includes(loaded.etag)) return reply.code(304).send();
    const takesGzip = /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/.test(
      `${request.headers['accept-encoding']}`,
    );
    if (!takesGzip) return reply.send(loaded.plain);
    return reply.header('content-encoding', 'gzip').send(loaded.gzipped);
  };
}
