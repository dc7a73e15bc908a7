import type { App } from '../app.ts';
import type { Reactor } from '../reactors/reactor.ts';

/** Builds new audiences, and moves the people whom time alone takes in or out of one. */
export const MEMBERSHIP: Reactor<App> = {
  name: 'membership',
  needs: [],

  open({ models: { catalog, profiles, membership } }, wake) {
    catalog.changes.add(() => wake());
    profiles.changes.add(() => wake(membership.nextTimerAt));

    return async () => {
      await membership.catchUp();
      return membership.nextTimerAt;
    };
  },
};
