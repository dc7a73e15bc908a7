import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { TestBaton } from '../support/baton.ts';

/** Starts the server, and gives each route that it registered, as `GET /path`. */
export async function startAndListRoutes(baton: TestBaton): Promise<string[]> {
  const routes = [];
  const listen = ({ fastify }) =>
    fastify.addHook('onRoute', ({ method, url }) => {
      routes.push(...[method].flat().map((each) => `${each} ${url}`));
    });

  subscribe('fastify.initialization', listen);
  await baton.start().finally(() => unsubscribe('fastify.initialization', listen));
  return routes;
}
