import type { Reactor } from '../reactors/reactor.ts';
import type { Basics, Reads } from '../services.ts';

/** Keeps the table of events near the end of the log, and clears its files after an erasure or an undo. */
export const EVENT_TABLE: Reactor<Basics & Reads<'events' | 'runner'>> = {
  name: 'event table',
  needs: [],

  open({ models: { events, runner }, clock }, wake) {
    runner.advances.add(() => {
      if (events.needsUpkeep || events.needsScrub) wake();
    });

    return async () => {
      await events.scrub();
      if (events.needsUpkeep) await events.catchUpSome();
      return events.needsUpkeep ? clock.now() : undefined;
    };
  },
};
