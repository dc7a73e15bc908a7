import type { Readable, Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { type Json, jsonProblem } from '../../domain/common/json.ts';
import type { Limits } from '../../domain/common/limits.ts';
import { badInput, limitExceeded } from '../../domain/common/refusal.ts';
import { messageOf } from '../../files/table.ts';

const INFLATERS = new Map<string, () => Transform>([
  ['gzip', createGunzip],
  ['x-gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
]);

function inflaterFor({ headers }: FastifyRequest): Transform | undefined {
  const isGzipFile = /^application\/(x-)?gzip/i.test(headers['content-type'] ?? '');
  const encoding = headers['content-encoding']?.toLowerCase() ?? (isGzipFile ? 'gzip' : 'identity');
  if (encoding === 'identity') return undefined;

  const create = INFLATERS.get(encoding);
  if (create) return create();
  throw badInput('body', `Content-Encoding must be gzip, deflate or br, not "${encoding}".`);
}

/** The body's bytes, inflated as they are read. */
export async function* bodyChunks(
  request: FastifyRequest,
  payload: Readable,
  bytesMax: number,
): AsyncIterable<Buffer> {
  const inflater = inflaterFor(request);
  if (inflater) payload.on('error', (error) => inflater.destroy(error)).pipe(inflater);

  let bytes = 0;
  try {
    // Destroying the request would close the connection before a refusal could be sent.
    for await (const chunk of (inflater ?? payload).iterator({ destroyOnReturn: false })) {
      bytes += chunk.length;
      if (bytes > bytesMax) break;
      yield chunk;
    }
  } catch (error) {
    throw badInput('body', `The body could not be read: ${messageOf(error)}.`);
  } finally {
    inflater?.destroy();
    payload.unpipe().resume();
  }

  if (bytes > bytesMax) {
    throw limitExceeded('bodyBytes', `A request body has at most ${bytesMax} bytes, inflated.`);
  }
}

/**
 * Makes every body in this plugin a string, whatever its content type. Clients label JSON as
 * `text/json`, as plain text or as a form, and FilterQL as JSON.
 */
export function readBodiesAsText(server: FastifyInstance, limits: Limits): void {
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', async (request: FastifyRequest, payload: Readable) => {
    const chunks: Buffer[] = [];
    for await (const chunk of bodyChunks(request, payload, limits.bodyBytes)) chunks.push(chunk);
    return new TextDecoder().decode(Buffer.concat(chunks));
  });
}

export function textBody(request: FastifyRequest): string {
  return typeof request.body === 'string' ? request.body : '';
}

export function jsonBody(request: FastifyRequest): Json {
  return parseJson(textBody(request), 'body');
}

export function parseJson(text: string, field: string): Json {
  if (text.trim() === '') throw badInput(field, `The ${field} is empty. Send JSON.`);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw badInput(field, `The ${field} is not valid JSON: ${jsonProblem(error)}.`);
  }
}
