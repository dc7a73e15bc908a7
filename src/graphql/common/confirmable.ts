import { UseMiddleware } from 'type-graphql';
import type { GraphqlContext } from './context.ts';
import { arg } from './decorators.ts';

const ABOUT =
  'Go ahead even if this sets off more sends than the limit, 1,000 by default, or a mail has a bad link or a misspelt field.';

/** Gives a mutation the argument `confirm`, and passes it to the app with the caller. */
export function confirmable(): MethodDecorator {
  return (prototype, name, descriptor) => {
    const afterLastParameter = (descriptor.value as () => unknown).length;
    arg('confirm', () => Boolean, ABOUT, false)(prototype, name, afterLastParameter);

    UseMiddleware((call, next) => {
      const context = call.context as GraphqlContext;
      // A copy, so that it does not reach the other mutations of the request.
      call.context = { ...context, caller: { ...context.caller, confirms: call.args.confirm } };
      return next();
    })(prototype, name, descriptor);
  };
}
