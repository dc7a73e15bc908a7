import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { App } from '../../app/app.ts';
import { checkEventCount, collect } from '../../app/collection/collect.ts';
import { textAt } from '../../domain/activity/activity.ts';
import { isJsonObject, type JsonObject } from '../../domain/common/json.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { withIdentity } from '../identity-token.ts';
import { jsonBody, readBodiesAsText } from '../lytics/bodies.ts';
import { allowAnyOrigin } from '../lytics/cors.ts';
import { queryText } from '../lytics/query.ts';
import { tokenOf } from '../lytics/token.ts';
import { type Places, placeFrom } from './places.ts';
import { CALL_TYPES, fromSegmentCall, objectIn } from './segment-event.ts';
import { rudderSourceConfig, segmentSettings } from './segment-settings.ts';

/** Browser libraries shorten each route to its first letter. */
const ROUTES = [
  ...['batch', ...CALL_TYPES].flatMap((type) =>
    [type, type[0]].map((name) => ({ type, path: `/v1/${name}` })),
  ),
  // Segment's Ruby and Java clients, and RudderStack's beacon.
  ...['/v1/import', '/v1/import/', '/beacon/v1/batch'].map((path) => ({ type: 'batch', path })),
];

const SETTINGS_PATH = '/v1/projects/:writeKey/settings';
const SOURCE_CONFIG_PATHS = ['/sourceConfig', '/sourceConfig/'];

/** Segment's HTTP tracking API, which RudderStack's clients speak too. */
export async function segmentCollection(
  server: FastifyInstance,
  { app, places }: { app: App; places: Places },
) {
  allowAnyOrigin(server, [
    ...ROUTES.map(({ path }) => path),
    SETTINGS_PATH,
    ...SOURCE_CONFIG_PATHS,
  ]);
  readBodiesAsText(server, app.limits);

  // The connection is most often a server's, so only the call can say where the person is.
  function placeOf(call: unknown) {
    const { location, ip } = objectIn(objectIn(call).context);
    const { country, region, city, latitude, longitude } = objectIn(location);
    return placeFrom([country, region, city, latitude, longitude]) ?? places.ofAddress(ip);
  }

  function checked(request: FastifyRequest, key = ''): string {
    app.authorize(server.gate.identify(request, key), 'collect');
    return key;
  }

  server.get<{ Params: { writeKey: string } }>(SETTINGS_PATH, async (request) =>
    segmentSettings(app, request, checked(request, request.params.writeKey)),
  );
  for (const path of SOURCE_CONFIG_PATHS) {
    server.get(path, async (request) => rudderSourceConfig(checked(request, writeKeyOf(request))));
  }

  for (const { type, path } of ROUTES) {
    server.post(path, async (request, reply) => {
      const body = jsonBody(request);
      if (!isJsonObject(body)) throw badInput('body', 'The body must be a JSON object.');
      const sender = server.gate.identify(request, writeKeyOf(request, body));
      const caller = await withIdentity(app, sender, reply);
      if (Array.isArray(body.batch)) checkEventCount(caller, body.batch.length, app.limits);

      const result = await collect(
        app,
        caller,
        type === 'batch' ? callsIn(body) : [{ ...body, type }],
        {
          source: queryText(request, 'stream') ?? 'segment',
          translate: (call) => fromSegmentCall(call, app.clock.now()),
          placeOf,
        },
      );
      // On any other status the clients drop the whole batch, or send it again.
      return { success: true, ...result };
    });
  }
}

function writeKeyOf(request: FastifyRequest, body?: JsonObject): string | undefined {
  const [, basic] = /^Basic +(.+)/i.exec(request.headers.authorization ?? '') ?? [];
  const [user] = Buffer.from(basic ?? '', 'base64')
    .toString()
    .split(':');
  return user || (textAt(body, 'writeKey') ?? queryText(request, 'writeKey') ?? tokenOf(request));
}

function callsIn({ batch, context, sentAt = null, identityToken = null }: JsonObject): unknown[] {
  if (!Array.isArray(batch)) throw badInput('batch', '"batch" must be a list of calls.');

  return batch.map((call) =>
    isJsonObject(call)
      ? {
          sentAt,
          identityToken,
          ...call,
          context: { ...objectIn(context), ...objectIn(call.context) },
        }
      : call,
  );
}
