import type { FastifyInstance, FastifyReply } from 'fastify';
import { newId } from '../../app/ids.ts';
import type { Limits } from '../../domain/common/limits.ts';
import { failWith } from '../errors.ts';

/** Lytics' reply. Set the status code first. `more` adds keys such as `_next`, or a `message`. */
export function envelope(reply: FastifyReply, data: unknown, more: object = {}) {
  return { data, status: reply.statusCode, message: 'success', request_id: newId(), ...more };
}

/** Of Lytics' clients, one reads `message` and another `error`. */
export function answerErrorsAsLytics(server: FastifyInstance, limits: Limits): void {
  server.setErrorHandler((error, _request, reply) => {
    const { message, facts } = failWith(reply, error, limits);
    return { ...facts, status: reply.statusCode, message, error: message, request_id: newId() };
  });
}
