import type { z } from 'zod';
import { isJsonObject, type Json } from '../../domain/common/json.ts';
import { badInput } from '../../domain/common/refusal.ts';

/** The keys inside these are the user's own. */
const FREE_FORM = ['detail', 'detail_override'];

export function snakeCase(name: string): string {
  return name.replace(/([a-z\d])([A-Z])/g, '$1_$2').toLowerCase();
}

export function withSnakeCaseKeys(value: Json): Json {
  if (Array.isArray(value)) return value.map(withSnakeCaseKeys);
  if (!isJsonObject(value)) return value;

  return Object.fromEntries(
    Object.entries(value).map(([key, child]) => {
      const name = snakeCase(key);
      return [name, FREE_FORM.includes(name) ? child : withSnakeCaseKeys(child)];
    }),
  );
}

/** What was sent, in the shape. A refusal names the first field that does not fit. */
export function readShape<T>(shape: z.ZodType<T>, sent: unknown): T {
  const result = shape.safeParse(sent);
  if (result.success) return result.data;

  const [issue] = result.error.issues;
  const unknown = issue?.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : [];
  const field = [...(issue?.path ?? []), ...unknown].join('.') || 'body';
  if (unknown.length > 0) throw badInput(field, `There is no field "${field}".`);
  throw badInput(field, `"${field}" is not valid. ${issue?.message}.`);
}
