import { type Customer, KINDS, type Kind } from './model.ts';
import type { World } from './world.ts';

export type Action = (world: World) => Promise<string | undefined>;

/** An action on a customer who is not erased, named by one of their identifiers. */
export function onCustomer(
  act: (world: World, customer: Customer, kind: Kind) => Promise<string | undefined>,
): Action {
  return async (world) => {
    const customer = world.pick(world.model.living);
    if (!customer) return undefined;
    const kind = world.pick(KINDS);
    const done = await act(world, customer, kind);
    return done && `${customer.mark} by ${kind}: ${done}`;
  };
}
