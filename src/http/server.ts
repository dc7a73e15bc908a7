import websocket from '@fastify/websocket';
import Fastify, {
  type FastifyBaseLogger,
  type FastifyInstance,
  type FastifyReply,
  LogController,
} from 'fastify';
import type { App } from '../app/app.ts';
import { badInput } from '../domain/common/refusal.ts';
import { callbackRoute } from './callback-route.ts';
import { collectionRoutes } from './collection/routes.ts';
import { pageRoutes } from './console/page-routes.ts';
import { addSessionCatchUp } from './console/session-cookie.ts';
import { sessionRoutes } from './console/session-routes.ts';
import { ssoRoutes } from './console/sso-routes.ts';
import { addDraining } from './draining.ts';
import { failWith, refuseUnknownRoute } from './errors.ts';
import { fileImportRoutes } from './file-import-routes.ts';
import { graphqlRoute } from './graphql-route.ts';
import { Gate } from './guards/gate.ts';
import { addSecurityHeaders, securityHeaders } from './guards/headers.ts';
import { addHealth } from './health.ts';
import { linkRoutes } from './link-routes.ts';
import { restApi } from './lytics/rest-api.ts';
import { mcpRoute } from './mcp/route.ts';
import { membersCsvRoute } from './members-csv.ts';
import { addMetrics, Metrics } from './metrics.ts';
import { pictureRoutes } from './picture-routes.ts';
import { addSharedTurn } from './shared-turn.ts';
import { suppressionsCsvRoute } from './suppressions-csv.ts';
import { demoRoutes } from './tag/demo-routes.ts';
import { personalizeRoutes } from './tag/personalize-routes.ts';
import { scriptRoutes } from './tag/script-routes.ts';
import { transactionalRoute } from './transactional-route.ts';

export interface ServerOptions {
  /** Whether this node has caught up with the log. */
  isReady(): boolean;
  /** Whose forwarding and location headers are believed. */
  readonly trustedProxies?: string[] | true;
  readonly geoIpFile?: string;
  /** Whether to serve the demo's shop page. */
  hasDemo(): boolean;
}

export async function createServer(app: App, options: ServerOptions): Promise<FastifyInstance> {
  const { limits } = app;
  function answerError(error: unknown, reply: FastifyReply) {
    const { message, facts } = failWith(reply, error, limits);
    return { error: { ...facts, message } };
  }

  const server = Fastify({
    loggerInstance: app.logger as FastifyBaseLogger,
    // A URL may hold a key or an identifier.
    logController: new LogController({ disableRequestLogging: true }),
    bodyLimit: limits.bodyBytes,
    // A request that arrives on an open connection during a stop is answered like any other.
    return503OnClosing: false,
    trustProxy: options.trustedProxies,
    // These keys are plain data in events, and nothing merges a body into another object.
    onProtoPoisoning: 'ignore',
    onConstructorPoisoning: 'ignore',
    // No hook runs for these, and Fastify's own answer would quote the URL.
    frameworkErrors(_error, _request, reply: FastifyReply) {
      const refusal = badInput('url', 'The URL has a broken escape, or a part that is too long.');
      reply.headers(securityHeaders(app)).send(answerError(refusal, reply));
    },
  });

  server.setErrorHandler((error, _request, reply) => answerError(error, reply));
  server.setNotFoundHandler(refuseUnknownRoute);

  const metrics = new Metrics(app);
  server.decorate('gate', new Gate(app));
  // Before the plugin, so that sockets are told why they are closed.
  addDraining(server, limits.drainSeconds);
  await server.register(websocket, { options: { maxPayload: limits.socketMessageBytes } });
  addSecurityHeaders(server, app);
  addHealth(server, app, options.isReady);
  addMetrics(server, metrics);
  addSharedTurn(server);
  addSessionCatchUp(server, app);

  await server.register(graphqlRoute, { app, metrics });
  await server.register(fileImportRoutes, { app });
  await server.register(mcpRoute, { app });
  await server.register(pictureRoutes, { app });
  await server.register(transactionalRoute, { app });
  await server.register(membersCsvRoute, { app });
  await server.register(suppressionsCsvRoute, { app });
  await server.register(collectionRoutes, { app, geoIpFile: options.geoIpFile });
  await server.register(personalizeRoutes, { app });
  await server.register(restApi, { app });
  await server.register(callbackRoute, { app });
  await server.register(linkRoutes, { app });
  await server.register(scriptRoutes);
  await server.register(demoRoutes, { app, hasDemo: options.hasDemo });
  await server.register(sessionRoutes, { app });
  await server.register(ssoRoutes, { app });
  await server.register(pageRoutes);
  return server;
}
