// Query parameters, each declared once for both the route and the OpenAPI document.
import type { FastifyRequest } from 'fastify';
import { oneOf, required } from '../../domain/catalog/input.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { queryFlag, queryList, queryText } from './query.ts';

export interface Param<Value> {
  readonly description: string;
  /** A JSON Schema. */
  readonly schema: object;
  readonly required?: true;
  read(request: FastifyRequest, name: string): Value;
}

export function flag(description: string, standard = false): Param<boolean> {
  return {
    description,
    schema: { type: 'boolean', default: standard },
    read: (request, name) => queryFlag(request, name, standard),
  };
}

export function text(description: string): Param<string | undefined> {
  return { description, schema: { type: 'string' }, read: queryText };
}

export function list(description: string): Param<string[] | undefined> {
  return { description, schema: { type: 'array', items: { type: 'string' } }, read: queryList };
}

export function needed<Value>(param: Param<Value | undefined>): Param<Value> {
  return {
    ...param,
    required: true,
    read: (request, name) => required(name, param.read(request, name)),
  };
}

/** The first choice is the default. */
export function choice<const Value extends string>(
  description: string,
  choices: readonly [Value, ...Value[]],
): Param<Value> {
  return {
    description,
    schema: { type: 'string', enum: choices, default: choices[0] },
    read: (request, name) =>
      oneOf(name, queryText(request, name)?.toLowerCase() ?? choices[0], choices),
  };
}

/** A larger number gives the most. */
export function count(description: string, standard?: number, most = Infinity): Param<number> {
  return {
    description,
    schema: { type: 'integer', minimum: 1, default: standard },
    read(request, name) {
      const given = queryText(request, name);
      if (given === undefined) return standard ?? most;
      if (/^0*[1-9]\d*$/.test(given)) return Math.min(Number(given), most);
      throw badInput(name, `"${name}" must be a whole number from 1 up, not "${given}".`);
    },
  };
}

export const DELETED = flag('Include what has been deleted.');
export const LIMIT = count('List only this many, oldest first.');
export const METHOD = choice('Both keep the object in the log.', ['soft', 'hard']);
export const CONFIRM = flag('Go ahead even if this sets off more sends than the limit.');
