// JSON numbers past 2^53 are rounded as they are read, which would make neighbouring ids one.
import type { Json } from '../common/json.ts';
import { badInput, type Refusal } from '../common/refusal.ts';

const ID_KEY = /(ids?\d*|identifier|skus?|number)$/i;

export function isInexact(value: unknown): boolean {
  return typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER;
}

export function inexactId(path: string): Refusal {
  return badInput(path, `${path} is too large a number to be exact. Send it as text.`);
}

/** Refuses such a number under any key that is named like an id, at any depth. */
export function checkIdsAreExact(sent: Json, prefix = '', isId = false): void {
  if (typeof sent !== 'object' || sent === null) return;

  for (const [key, value] of Object.entries(sent)) {
    if (typeof value !== 'object' && !isInexact(value)) continue;
    const holdsId = Array.isArray(sent) ? isId : ID_KEY.test(key);
    if (holdsId && isInexact(value)) throw inexactId(prefix + key);
    checkIdsAreExact(value, `${prefix}${key}.`, holdsId);
  }
}
