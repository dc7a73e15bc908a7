import type { Reactor } from '../reactors/reactor.ts';
import type { Reads } from '../services.ts';

/** Builds new audiences, and moves the people whom time alone takes in or out of one. */
export const MEMBERSHIP: Reactor<Reads<'catalog' | 'membership' | 'profiles' | 'runner'>> = {
  name: 'membership',
  needs: [],

  open({ models: { catalog, profiles, membership, runner } }, wake) {
    catalog.changes.add(() => wake());
    runner.advances.add((events) => {
      if (events.some(({ type }) => type === 'ThresholdsMeasured')) wake();
    });
    profiles.changes.add(() => wake(membership.nextTimerAt));

    return async () => {
      await membership.catchUp();
      return membership.nextTimerAt;
    };
  },
};
