import type { FastifyRequest } from 'fastify';
import type { Caller } from '../app/access/permissions.ts';
import type { App } from '../app/app.ts';
import { sessionCaller } from './console/session-cookie.ts';

/** The key in an `Authorization` value, which may be bare or follow `Bearer`. */
export function bearerKey(authorization: unknown): string | undefined {
  if (typeof authorization !== 'string') return undefined;
  return authorization.replace(/^Bearer(\s+|$)/i, '').trim() || undefined;
}

/** Whoever sent a key, or else whoever is signed in to the console. */
export function callerOf(app: App, request: FastifyRequest, authorization?: unknown): Caller {
  const key = bearerKey(authorization ?? request.headers.authorization);
  return (
    (key === undefined && sessionCaller(app, request)) || request.server.gate.identify(request, key)
  );
}

export function idempotencyKeyOf({ headers }: FastifyRequest): string | undefined {
  return headers['idempotency-key']?.toString();
}
