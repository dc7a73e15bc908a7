import type { FastifyInstance } from 'fastify';
import { asset } from './assets.ts';

const FOR_ANY_SITE = {
  'access-control-allow-origin': '*',
  'cross-origin-resource-policy': 'cross-origin',
  'cache-control': 'public, max-age=600, stale-while-revalidate=86400',
};

const PATHS = {
  'tag.js': ['/tag.js', '/api/tag/:account/latest.min.js', '/api/tag/:account/latest.js'],
  'loader.js': ['/tag/loader.js'],
  'widgets.js': ['/tag/widgets.js'],
  'push.js': ['/tag/push.js'],
  'push-worker.js': ['/push-worker.js'],
};

export async function scriptRoutes(server: FastifyInstance): Promise<void> {
  for (const [name, paths] of Object.entries(PATHS)) {
    const handler = asset(name, FOR_ANY_SITE);
    for (const path of paths) server.get(path, handler);
  }
}
