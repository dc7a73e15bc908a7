import { createRequire } from 'node:module';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { App } from '../../app/app.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { bearerKey } from '../credentials.ts';

const { version } = createRequire(import.meta.url)('../../../package.json');

/** MCP over HTTP, with no sessions, so that any node can answer any request. */
export async function mcpRoute(server: FastifyInstance, { app }: { app: App }) {
  // Never the console's cookie: another site's page could get a browser to send that.
  function callerOf(request: FastifyRequest) {
    const caller = server.gate.identify(request, bearerKey(request.headers.authorization));
    app.authorize(caller, 'read');
    return caller;
  }
  server.addHook('onRequest', async (request) => void callerOf(request));

  server.post('/mcp', async (request, reply) => {
    if (Array.isArray(request.body)) throw badInput('body', 'Send one message a request.');

    // Most servers never see an assistant, and need not load the SDK.
    const { assistantFor, StreamableHTTPServerTransport } = await import('./assistant.ts');
    const assistant = assistantFor({ app, caller: callerOf(request) }, version);
    const transport = new StreamableHTTPServerTransport({ enableJsonResponse: true });
    await assistant.connect(transport);

    reply.hijack().raw.on('close', () => void assistant.close());
    for (const [name, value = ''] of Object.entries(reply.getHeaders()))
      reply.raw.setHeader(name, value);
    await transport.handleRequest(request.raw, reply.raw, request.body);
  });

  // This tells a client that the server has no stream to offer.
  server.get('/mcp', (_request, reply) => reply.code(405).header('allow', 'POST').send());
}
