import { defaultFieldResolver, type GraphQLField } from 'graphql';
import type { Caller } from '../../app/access/permissions.ts';
import type { GraphqlContext } from './context.ts';

/** Gives a mutation a caller of its own, who holds its idempotency key and hears its outcome. */
export function giveOwnCaller(mutation: GraphQLField<unknown, GraphqlContext>): void {
  const { resolve = defaultFieldResolver } = mutation;

  mutation.resolve = (root, args, context, info) => {
    const { idempotencyKey: key, changed } = context;
    const part = String(info.path.key);
    // Saying yes to many sends does not make it another request.
    const request = [mutation.name, { ...args, confirm: undefined }];

    const caller: Caller = {
      ...context.caller,
      idempotency: key === undefined ? undefined : { key, part, request },
      onOutcome: (hasChanged) => changed?.set(part, changed.get(part) || hasChanged),
    };
    return resolve(root, args, { ...context, caller }, info);
  };
}
