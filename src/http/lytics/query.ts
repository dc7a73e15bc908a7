import type { FastifyRequest } from 'fastify';
import { badInput } from '../../domain/common/refusal.ts';

export type Query = Readonly<Record<string, string | string[] | undefined>>;

/** The last value of a query parameter. An empty one counts as absent. */
export function queryText(request: FastifyRequest, name: string): string | undefined {
  return [(request.query as Query)[name]].flat().at(-1) || undefined;
}

/** A bare `?name` is true. */
export function queryFlag(request: FastifyRequest, name: string, standard = false): boolean {
  if ((request.query as Query)[name] === undefined) return standard;

  const text = queryText(request, name) ?? 'true';
  if (/^(true|t|1)$/i.test(text)) return true;
  if (/^(false|f|0)$/i.test(text)) return false;
  throw badInput(name, `"${name}" must be true or false, not "${text}".`);
}
