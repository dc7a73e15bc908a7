import type { FastifyInstance, FastifyReply } from 'fastify';
import { newId } from '../../app/ids.ts';
import type { Limits } from '../../domain/common/limits.ts';
import { failWith } from '../errors.ts';

/** Lytics' reply. Set the status code first. `more` adds keys such as `_next`, or a `message`. */
export function envelope(reply: FastifyReply, data: unknown, more: object = {}) {
  return { data, status: reply.statusCode, message: 'success', request_id: newId(), ...more };
}

/** Sets the status, to `status` if one is given. Clients read `message`, `error` or `errors`. */
export function errorEnvelope(
  reply: FastifyReply,
  error: unknown,
  limits: Limits,
  status?: number,
) {
  const { message, facts } = failWith(reply, error, limits);
  if (status) reply.code(status);
  const said = { message, error: message, errors: [{ code: facts.code, message }] };
  return { ...facts, status: reply.statusCode, ...said, request_id: newId() };
}

export function answerErrorsAsLytics(server: FastifyInstance, limits: Limits): void {
  server.setErrorHandler((error, _request, reply) => errorEnvelope(reply, error, limits));
}
