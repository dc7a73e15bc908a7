import type { FastifyRequest } from 'fastify';
import { authenticate } from '../../app/access/keys.ts';
import type { Caller } from '../../app/access/permissions.ts';
import type { App } from '../../app/app.ts';
import { bearerKey } from '../credentials.ts';
import { queryText } from './query.ts';

/** Whoever uses a route that needs no token. They may do what a public key may. */
export const VISITOR: Caller = { name: 'visitor', role: 'WRITE' };

export function tokenOf(request: FastifyRequest): string | undefined {
  return (
    bearerKey(request.headers.authorization) ??
    queryText(request, 'key') ??
    queryText(request, 'access_token')
  );
}

export function callerOf(app: App, request: FastifyRequest): Caller {
  return authenticate(app, tokenOf(request));
}

/** For routes that need no token. One that is given must still be good. */
export function callerOrVisitor(app: App, request: FastifyRequest): Caller {
  return tokenOf(request) === undefined ? VISITOR : callerOf(app, request);
}
