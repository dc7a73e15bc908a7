import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import type { Limits } from '../domain/common/limits.ts';
import {
  badInput,
  limitExceeded,
  notFound,
  Refusal,
  type RefusalFacts,
} from '../domain/common/refusal.ts';
import { redact } from '../providers/redact.ts';

const STATUS = {
  BAD_USER_INPUT: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  CONFLICT: 409,
  IN_USE: 409,
  LIMIT_EXCEEDED: 413,
  OVERLOADED: 429,
  UNAVAILABLE: 503,
} satisfies Record<RefusalFacts['code'], number>;

export interface Failure {
  readonly message: string;
  readonly facts: RefusalFacts | { readonly code: 'INTERNAL_SERVER_ERROR' };
}

/** Fastify's own complaints about a request, as refusals. */
function refusalOf(error: unknown, limits: Limits): Refusal | undefined {
  if (error instanceof Refusal) return error;

  const { statusCode = 500, message } = error as FastifyError;
  if (statusCode === 413) {
    return limitExceeded('bodyBytes', `A request body has at most ${limits.bodyBytes} bytes.`);
  }
  if (statusCode === 415) {
    return badInput(
      'body',
      'This Content-Type cannot be read here. JSON needs "application/json".',
    );
  }
  return statusCode < 500 ? badInput('body', message) : undefined;
}

/** Sets the reply's status for an error, and gives what the caller may be told of it. */
export function failWith(reply: FastifyReply, error: unknown, limits: Limits): Failure {
  const refusal = refusalOf(error, limits);
  if (!refusal) {
    reply.log.error({ err: error, route: reply.request.routeOptions.url }, 'A request failed.');
    reply.code(500);
    const message = "Something went wrong in Baton. The server's log gives the cause.";
    return { message, facts: { code: 'INTERNAL_SERVER_ERROR' } };
  }

  const { facts } = refusal;
  reply.code(STATUS[facts.code]);
  if (facts.code === 'OVERLOADED') reply.header('retry-after', facts.retryAfterSeconds);
  if (facts.code === 'UNAUTHENTICATED') reply.header('www-authenticate', 'Bearer');
  return refusal;
}

/** The query may hold a key, and a step of the path an address. */
export function refuseUnknownRoute({ method, url }: FastifyRequest): never {
  const steps = url.replace(/\?.*/, '').split('/');
  throw notFound('route', `${method} ${steps.map((step) => redact(step)).join('/')}`);
}
