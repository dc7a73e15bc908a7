import type { FastifyRequest } from 'fastify';
import type { Caller } from '../../app/access/permissions.ts';
import { VISITOR_ACTOR } from '../../domain/key/key.ts';
import { bearerKey } from '../credentials.ts';
import { queryText } from './query.ts';

/** Whoever uses a route that needs no token. They may do what a public key may. */
export const VISITOR: Caller = { name: VISITOR_ACTOR, role: 'WRITE' };

export function tokenOf(request: FastifyRequest): string | undefined {
  return (
    bearerKey(request.headers.authorization) ??
    queryText(request, 'key') ??
    queryText(request, 'access_token')
  );
}

/** A hook and the handler both ask, and the request must count once. */
const callers = new WeakMap<FastifyRequest, Caller>();

export function callerOf(request: FastifyRequest): Caller {
  const caller = callers.get(request) ?? request.server.gate.identify(request, tokenOf(request));
  callers.set(request, caller);
  return caller;
}

/** For routes that need no token. One that is given must still be good. */
export function callerOrVisitor(request: FastifyRequest): Caller {
  if (tokenOf(request) !== undefined) return callerOf(request);
  request.server.gate.admitPublic(request);
  return VISITOR;
}
