/** Something that stands in the way of a deletion. */
export interface Dependent {
  readonly kind: string;
  readonly id: string;
  readonly name: string;
}

export type RefusalFacts =
  | {
      readonly code: 'BAD_USER_INPUT';
      readonly field: string;
      readonly line?: number;
      readonly column?: number;
      /** What `confirm` would get past. */
      readonly mailErrors?: readonly string[];
    }
  | { readonly code: 'NOT_FOUND'; readonly id?: string; readonly field?: string }
  | { readonly code: 'CONFLICT'; readonly field?: string; readonly id?: string }
  | { readonly code: 'IN_USE'; readonly dependents: readonly Dependent[] }
  | {
      readonly code: 'LIMIT_EXCEEDED';
      readonly limit: string;
      readonly field?: string;
      /** How many were asked for, where that is not in the request. */
      readonly count?: number;
      readonly mailErrors?: readonly string[];
    }
  | { readonly code: 'UNAUTHENTICATED' }
  | { readonly code: 'FORBIDDEN' }
  | { readonly code: 'OVERLOADED'; readonly retryAfterSeconds: number; readonly limit?: string }
  | { readonly code: 'UNAVAILABLE' };

/**
 * An expected "no", with a message for the user and facts for their program.
 * Each transport maps it in one place. Anything else that is thrown is a bug.
 */
export class Refusal extends Error {
  override readonly name = 'Refusal';

  constructor(
    message: string,
    readonly facts: RefusalFacts,
  ) {
    super(message);
  }
}

export function badInput(field: string, message: string): Refusal {
  return new Refusal(message, { code: 'BAD_USER_INPUT', field });
}

export function notFound(kind: string, id: string, field?: string): Refusal {
  return new Refusal(`There is no ${kind} "${id}".`, { code: 'NOT_FOUND', id, field });
}

export function conflict(message: string, field?: string): Refusal {
  return new Refusal(message, { code: 'CONFLICT', field });
}

export function inUse(what: string, dependents: readonly Dependent[]): Refusal {
  const users = dependents.map(({ kind, name }) => `${kind} "${name}"`).join(', ');
  return new Refusal(`${what} is used by ${users}.`, { code: 'IN_USE', dependents });
}

export function limitExceeded(limit: string, message: string, field?: string): Refusal {
  return new Refusal(message, { code: 'LIMIT_EXCEEDED', limit, field });
}

/** Runs `work` on a nested input, so that a refusal names the field by its whole path. */
export function within<T>(path: string, work: () => T): T {
  const rethrow = (error: unknown): never => {
    if (!(error instanceof Refusal) || !('field' in error.facts) || !error.facts.field) throw error;
    throw new Refusal(error.message, { ...error.facts, field: `${path}.${error.facts.field}` });
  };
  try {
    const result = work();
    return result instanceof Promise ? (result.catch(rethrow) as T) : result;
  } catch (error) {
    return rethrow(error);
  }
}

/** For a check that names its own field, where the input has another. */
export function underField<T>(field: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Refusal) || !('field' in error.facts)) throw error;
    throw new Refusal(error.message, { ...error.facts, field });
  }
}
