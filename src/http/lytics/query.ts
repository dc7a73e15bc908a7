import type { FastifyRequest } from 'fastify';
import { badInput } from '../../domain/common/refusal.ts';
import { snakeCase } from './input.ts';

export type Query = Readonly<Record<string, string | string[] | undefined>>;

/** A parameter's values, under its name in either case, and with or without `[]`. */
function valuesOf(request: FastifyRequest, name: string): string[] {
  return Object.entries(request.query as Query)
    .filter(([key]) => key === name || snakeCase(key.replace(/\[]$/, '')) === snakeCase(name))
    .flatMap(([, value]) => value ?? []);
}

/** The last value of a query parameter. An empty one counts as absent. */
export function queryText(request: FastifyRequest, name: string): string | undefined {
  return valuesOf(request, name).at(-1) || undefined;
}

/** A bare `?name` is true. */
export function queryFlag(request: FastifyRequest, name: string, standard = false): boolean {
  if (valuesOf(request, name).length === 0) return standard;

  const text = queryText(request, name) ?? 'true';
  if (/^(true|t|1)$/i.test(text)) return true;
  if (/^(false|f|0)$/i.test(text)) return false;
  throw badInput(name, `"${name}" must be true or false, not "${text}".`);
}

/** Takes `a,b`, `[a,b]` and a repeated parameter alike. */
export function queryList(request: FastifyRequest, name: string): string[] | undefined {
  const items = valuesOf(request, name)
    .flatMap((value) => value.replace(/^\[(.*)]$/s, '$1').split(','))
    .map((item) => item.trim().replace(/^"(.*)"$/s, '$1'))
    .filter(Boolean);
  return items.length > 0 ? items : undefined;
}
