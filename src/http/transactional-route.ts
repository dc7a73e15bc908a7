import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import type { App } from '../app/app.ts';
import { sendTransactional } from '../app/messages/transactional.ts';
import { badInput } from '../domain/common/refusal.ts';
import { bearerKey, idempotencyKeyOf } from './credentials.ts';

const Body = z.strictObject({
  identity: z.strictObject({ key: z.string(), value: z.string() }),
  data: z.unknown().optional(),
});

const EXAMPLE = '{"identity": {"key": "email", "value": "…"}, "data": {…}}';

function bodyOf(sent: unknown) {
  const { data, error } = Body.safeParse(sent);
  if (data) return data;

  const field = error.issues[0]?.path.join('.') || 'body';
  throw badInput(field, `"${field}": ${error.issues[0]?.message}. Send JSON such as ${EXAMPLE}.`);
}

export async function transactionalRoute(server: FastifyInstance, { app }: { app: App }) {
  server.post<{ Params: { message: string } }>(
    '/transactional/:message',
    async (request, reply) => {
      const caller = server.gate.identify(request, bearerKey(request.headers.authorization));
      app.authorize(caller, 'sendTransactional');

      const { id, status, code, reason } = await sendTransactional(app, caller, {
        ...bodyOf(request.body),
        message: request.params.message,
        idempotencyKey: idempotencyKeyOf(request),
      });
      return reply.code(202).send({ id, status, code, reason });
    },
  );
}
