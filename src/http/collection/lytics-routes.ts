import type { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { isBot } from 'isbot';
import { type Caller, isPublic } from '../../app/access/permissions.ts';
import type { App } from '../../app/app.ts';
import { collectBulk } from '../../app/collection/bulk.ts';
import {
  type CollectOptions,
  checkEventCount,
  collect,
  type TrackResult,
} from '../../app/collection/collect.ts';
import { withoutToken } from '../../app/collection/event-tokens.ts';
import { clockSkew } from '../../domain/activity/clock-skew.ts';
import { deepMerge, isJsonObject, type Json, type JsonObject } from '../../domain/common/json.ts';
import { badInput, Refusal } from '../../domain/common/refusal.ts';
import { IDENTITY_ERROR_HEADER, withIdentity } from '../identity-token.ts';
import { bodyChunks, jsonBody, parseJson, readBodiesAsText, textBody } from '../lytics/bodies.ts';
import { allowAnyOrigin } from '../lytics/cors.ts';
import { answerErrorsAsLytics, envelope } from '../lytics/envelope.ts';
import { type Query, queryFlag, queryText } from '../lytics/query.ts';
import { callerOf, callerOrVisitor } from '../lytics/token.ts';
import { PIXEL } from '../pixel.ts';
import { fromFlatEvent } from './flat-event.ts';
import type { Places } from './places.ts';
import { readUpload } from './upload.ts';

const JSON_PATH = '/collect/json/:stream?';
const BULK_PATH = '/collect/bulk/:stream?';
const BROWSER_PATH = '/c/:account/:stream?';

/** A slower clock would date a visitor's answer to a widget before it, and lose the conversion. */
const TAG_JOURNEY_MS = 2_000;

const NOT_OF_THE_EVENT = ['key', 'access_token', 'dryrun', 'timestamp_field', 'sentAt', '_js'];

export async function lyticsCollection(
  server: FastifyInstance,
  { app, places }: { app: App; places: Places },
) {
  answerErrorsAsLytics(server, app.limits);
  allowAnyOrigin(server, [JSON_PATH, BULK_PATH, BROWSER_PATH]);
  readBodiesAsText(server, app.limits);

  // The key is checked before the body is read.
  const onRequest = async (request: FastifyRequest) => {
    app.authorize(callerOf(request), 'collect');
  };

  server.post(JSON_PATH, { onRequest }, async (request, reply) => {
    const caller = await withIdentity(app, callerOf(request), reply);
    const events = jsonEvents(app, caller, request);
    return receipt(reply, await collect(app, caller, events, optionsOf(app, request)));
  });

  server.route({
    method: ['GET', 'POST'],
    url: BROWSER_PATH,
    // A link checker's HEAD is nobody's visit.
    exposeHeadRoute: false,
    async handler(request, reply) {
      const caller = await withIdentity(app, callerOrVisitor(request), reply);
      const isJson = /^\s*[[{]/.test(textBody(request));
      const events = isJson ? jsonEvents(app, caller, request) : [formEvent(request)];
      const place = places.ofRequest(request);
      const added = { isBot: isBot(request.headers['user-agent']) };
      const result = await collect(
        app,
        caller,
        events.map((event) => (isJsonObject(event) ? { ...event, ...added } : event)),
        { ...optionsOf(app, request), placeOf: () => place },
      );

      if (isJson || queryFlag(request, 'dryrun')) return receipt(reply, result);
      if (result.identityError) reply.header(IDENTITY_ERROR_HEADER, result.identityError);
      return reply.type('image/gif').send(PIXEL);
    },
  });

  await server.register(async (streamed) => {
    streamed.removeAllContentTypeParsers();
    streamed.addContentTypeParser('*', (_request, payload, done) => done(null, payload));
    streamed.post(BULK_PATH, { onRequest }, (request, reply) => upload(app, request, reply));
  });
}

function jsonEvents(app: App, caller: Caller, request: FastifyRequest): readonly Json[] {
  const body = jsonBody(request);
  const events = Array.isArray(body) ? body : [body];
  checkEventCount(caller, events.length, app.limits);
  return events;
}

function optionsOf(app: App, request: FastifyRequest): CollectOptions {
  const flat = {
    timestampField: queryText(request, 'timestamp_field'),
    skewMs: clockSkew(queryText(request, 'sentAt'), app.clock.now(), TAG_JOURNEY_MS),
  };
  return {
    source: (request.params as Query).stream?.toString() || 'default',
    dryRun: queryFlag(request, 'dryrun'),
    translate: (sent) => fromFlatEvent(sent, flat),
  };
}

/** An event in the query string or a form. Older tags post that string as the one field `_js`. */
function formEvent(request: FastifyRequest): JsonObject {
  const form = new URLSearchParams(textBody(request));
  const query = new URLSearchParams(request.url.replace(/^[^?]*/, ''));

  const values = new Map<string, string[]>();
  for (const [key, value] of [...query, ...form, ...new URLSearchParams(form.get('_js') ?? '')]) {
    if (value === '' || NOT_OF_THE_EVENT.includes(key)) continue;
    if (!values.get(key)?.push(value)) values.set(key, [value]);
  }
  return Object.fromEntries(
    [...values].map(([key, list]) => [key, list.length > 1 ? list : String(list)]),
  );
}

async function upload(app: App, request: FastifyRequest, reply: FastifyReply) {
  const caller = await withIdentity(app, callerOf(request), reply);
  const options = optionsOf(app, request);
  const { event: appended } = withoutToken(
    parseJson(queryText(request, 'append') ?? '{}', 'append'),
  );
  if (!isJsonObject(appended)) throw badInput('append', '"append" must be a JSON object.');
  if (!request.body) throw badInput('body', 'The body is empty. Send JSON or CSV.');

  const bytesMax = isPublic(caller) ? app.limits.bodyBytes : Number.POSITIVE_INFINITY;
  const delimiter = queryText(request, 'delimiter');
  const settings = [options.source, appended, queryText(request, 'timestamp_field')];
  const records = readUpload(bodyChunks(request, request.body as Readable, bytesMax), {
    headers: queryText(request, 'headers')?.split(','),
    delimiter: delimiter === 't' ? '\t' : delimiter,
    recordBytesMax: app.limits.bodyBytes,
    // A public key's upload is live activity, and a visitor may well do the same thing twice.
    settings: caller.role === 'WRITE' ? undefined : JSON.stringify(settings),
  });

  const result = await collectBulk(app, caller, records, {
    ...options,
    name: queryText(request, 'filename') ?? `Upload to ${options.source}`,
    trigger: queryFlag(request, 'trigger'),
    translate(record) {
      if (record instanceof Refusal) throw record;
      return options.translate?.(deepMerge(appended, record as JsonObject));
    },
  });
  return receipt(reply, result);
}

function receipt(reply: FastifyReply, result: TrackResult) {
  const { request } = reply;
  return envelope(reply, {
    message_count: result.accepted + result.duplicates,
    duplicate_count: result.duplicates,
    rejected_count: result.rejectedCount,
    rejected: result.rejected,
    identity_error: result.identityError,
    'content-type': request.headers['content-type'] ?? '',
    droperrors: true,
    dryrun: queryFlag(request, 'dryrun'),
    timestamp_field: queryText(request, 'timestamp_field') ?? '',
    filename: queryText(request, 'filename') ?? '',
  });
}
