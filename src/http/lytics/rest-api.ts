import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Caller } from '../../app/access/permissions.ts';
import type { App } from '../../app/app.ts';
import { isJsonObject, nestsDeeperThan, ownValue } from '../../domain/common/json.ts';
import type { Limits } from '../../domain/common/limits.ts';
import { badInput, limitExceeded, Refusal } from '../../domain/common/refusal.ts';
import { whenCurrent } from '../../projections/catching-up.ts';
import { idempotencyKeyOf } from '../credentials.ts';
import { refuseUnknownRoute } from '../errors.ts';
import { jsonBody, readBodiesAsText, textBody } from './bodies.ts';
import { answerErrorsAsLytics, envelope, errorEnvelope } from './envelope.ts';
import { readShape, withSnakeCaseKeys } from './input.ts';
import { OPENAPI_PATH, openApiDocument } from './openapi.ts';
import type { Body, Call, Route } from './route.ts';
import { ROUTES } from './routes/all.ts';
import { callerOf } from './token.ts';

/** Lytics' management routes. Collection and personalization have plugins of their own. */
export async function restApi(server: FastifyInstance, { app }: { app: App }): Promise<void> {
  answerErrorsAsLytics(server, app.limits);
  readBodiesAsText(server, app.limits);
  for (const prefix of ['/api', '/v2']) {
    await server.register(async (under) => under.setNotFoundHandler(refuseUnknownRoute), {
      prefix,
    });
  }

  let document: object | undefined;
  server.get(OPENAPI_PATH, async () => {
    document ??= openApiDocument();
    return document;
  });

  for (const route of Object.values(ROUTES).flat()) {
    const permission = route.permission ?? (route.method === 'GET' ? 'read' : 'draft');
    server.route({
      method: route.method,
      url: route.path.replace('{value}', '*').replace(/{(\w+)}/g, ':$1'),
      // The key is checked before the body is read. A use case may ask for more.
      onRequest: async (request) => app.authorize(callerOf(request), permission),
      handler: (request, reply) => answer(app, route, request, reply),
    });
  }
}

/** What cannot be read at all is a 400. What can be read but not done is a 422. */
async function answer(app: App, route: Route, request: FastifyRequest, reply: FastifyReply) {
  const params = Object.entries(route.query ?? {});
  const query = Object.fromEntries(
    params.map(([name, param]) => [name, param.read(request, name)]),
  );
  const sent = route.body && sentBody(request, route.body, app.limits);

  const path = request.params as Call['path'] & { '*': string };
  const key = idempotencyKeyOf(request);
  const caller: Caller = {
    ...callerOf(request),
    confirms: query.confirm === true,
    idempotency: key === undefined ? undefined : { key, request: [route.path, path, sent] },
  };
  const more: { warnings?: string[] } = {};
  reply.code(route.statuses?.[0] ?? 200);

  try {
    const call: Call = {
      app,
      caller,
      path: { ...path, value: path['*'] },
      query,
      body: route.body && readShape(route.body.shape, sent),
      beside: (keys) => Object.assign(more, keys),
      warn(...messages) {
        if (messages.length > 0) more.warnings = [...(more.warnings ?? []), ...messages];
      },
      setStatus: (status) => reply.code(status),
    };
    const handle = () => route.handle(call);
    const data = await (route.method === 'GET' ? whenCurrent(handle) : handle());
    return reply.statusCode === 204 ? reply.send() : envelope(reply, data, more);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const refusal = inLyticsWords(error, route.fieldNames ?? {});
    return errorEnvelope(reply, refusal, app.limits, isInvalid(refusal, route) ? 422 : undefined);
  }
}

function sentBody(
  request: FastifyRequest,
  { wrapper, takesFilter }: Body<unknown>,
  limits: Limits,
) {
  const text = textBody(request);
  // The Go client labels FilterQL as JSON, so the content type says nothing.
  if (takesFilter && !/^\s*[{["]/.test(text)) return { segment_ql: text, upsert: true };

  const json = jsonBody(request);
  if (takesFilter && typeof json === 'string') return { segment_ql: json, upsert: true };
  if (typeof json !== 'object' || !json) throw badInput('body', 'The body must be a JSON object.');
  // A detail may use the whole limit, some levels down.
  if (nestsDeeperThan(json, 2 * limits.nesting)) {
    throw limitExceeded('nesting', `The body nests over ${limits.nesting} levels deep.`, 'body');
  }

  const body = withSnakeCaseKeys(json);
  const wrapped = wrapper && isJsonObject(body) ? ownValue(body, wrapper) : undefined;
  return wrapped === undefined ? body : wrapped;
}

function inLyticsWords(refusal: Refusal, names: Readonly<Record<string, string>>): Refusal {
  const { facts, message } = refusal;
  if (!('field' in facts) || facts.field === undefined) return refusal;

  const rename = (step: string) => (Object.hasOwn(names, step) ? names[step] : step);
  const steps = facts.field.split('.');
  const last = steps.at(-1) ?? '';
  const field = steps.map(rename).filter(Boolean).join('.') || facts.field;
  const reworded = message
    .replace(`"${last}"`, `"${rename(last)}"`)
    .replace('"confirm: true"', '?confirm=true');
  return new Refusal(reworded, { ...facts, field });
}

function isInvalid({ facts }: Refusal, { query = {} }: Route): boolean {
  if (facts.code === 'LIMIT_EXCEEDED') return true;
  if (facts.code !== 'BAD_USER_INPUT') return false;
  return !['body', 'segment_ql', ...Object.keys(query)].includes(facts.field);
}
