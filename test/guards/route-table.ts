import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { TestBaton } from '../support/baton.ts';

export interface ListedRoute {
  readonly method: string;
  readonly url: string;
}

/** Starts the server, and gives each route that Fastify registered. */
export async function startAndListRoutes(baton: TestBaton): Promise<ListedRoute[]> {
  const routes = [];
  const listen = ({ fastify }) =>
    fastify.addHook('onRoute', ({ method, url }) => {
      routes.push(...[method].flat().map((each) => ({ method: each, url })));
    });

  subscribe('fastify.initialization', listen);
  await baton.start().finally(() => unsubscribe('fastify.initialization', listen));
  return routes;
}

/** The route's path with `values` for its parameters, which are otherwise "nothing". */
export function pathOf({ url }: ListedRoute, values: Record<string, string> = {}): string {
  const known = { table: 'user', ...values };
  return url.replace(/:(\w+)\??|\*/g, (_all, name = '*') => known[name] ?? 'nothing');
}

export function takesBody({ method }: ListedRoute): boolean {
  return ['POST', 'PUT', 'PATCH'].includes(method);
}
