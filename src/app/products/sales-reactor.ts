import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Reactor } from '../reactors/reactor.ts';
import type { Basics, Reads } from '../services.ts';

/** Bounds a round, so that a shutdown does not wait for it. */
const SLICES_A_ROUND = 20;

/** Counts the orders from before the read model of sales was new, while the node serves. */
export const SALES: Reactor<Basics & Reads<'sales'>> = {
  name: 'sales',
  needs: ['sales'],

  open: (app) => async () => {
    for (let slice = 0; slice < SLICES_A_ROUND; slice++) {
      if (!app.models.sales.fillSome()) return undefined;
      await nextTurn();
    }
    return app.clock.now();
  },
};
