import type { FastifyInstance } from 'fastify';
import { LRUCache } from 'lru-cache';
import type { App } from '../app/app.ts';
import { readBytes } from '../app/pictures/picture-bytes.ts';
import { addPicture, pictureNamed } from '../app/pictures/pictures.ts';
import { badInput, notFound } from '../domain/common/refusal.ts';
import type { Picture } from '../domain/picture/events.ts';
import { callerOf } from './credentials.ts';

const CACHE_BYTES = 32 * 1024 * 1024;

const HEADERS = {
  // The name is a hash of the bytes.
  'cache-control': 'public, max-age=31536000, immutable',
  'access-control-allow-origin': '*',
  'cross-origin-resource-policy': 'cross-origin',
};

export async function pictureRoutes(server: FastifyInstance, { app }: { app: App }) {
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', (_request, _body, done) => done(null));

  server.post<{ Querystring: { name?: unknown } }>('/pictures', (request) => {
    const caller = callerOf(app, request);
    const { name = '' } = request.query;
    if (typeof name !== 'string') throw badInput('name', 'Give "name" once.');
    const bytes = request.raw.iterator({ destroyOnReturn: false });
    return addPicture(app, caller, name.trim() || 'picture', bytes);
  });

  // Everyone who opens a broadcast asks for the same few, often through one mail provider's proxy.
  const cache = new LRUCache<string, Buffer, Picture>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ length }) => length,
    ignoreFetchAbort: true,
    fetchMethod: (_id, _stale, { context }) => readBytes(app, context),
  });

  server.get<{ Params: { file: string } }>('/pictures/:file', async (request, reply) => {
    const { file } = request.params;
    const picture = await pictureNamed(app, file);
    const bytes = picture && (await cache.fetch(picture.id, { context: picture }));
    if (picture && bytes) return reply.headers(HEADERS).type(`image/${picture.format}`).send(bytes);

    server.gate.admitPublic(request);
    throw notFound('picture', file);
  });
}
