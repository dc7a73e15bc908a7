import { setImmediate as nextTurn } from 'node:timers/promises';
import { MINUTE_MS, NEVER } from '../../domain/common/time.ts';
import type { Reactor } from '../reactors/reactor.ts';
import { type AdvanceDeps, advancePerson } from './advance.ts';
import { isPassing } from './update.ts';

/** Their appends share a commit. */
const PEOPLE_AT_ONCE = 32;
/** Someone with a long backlog keeps the rest of their batch waiting no longer than this. */
const DECISIONS_A_TURN = 4;
/** Bounds a round, so that a shutdown does not wait for a long backlog. */
const BATCHES_A_ROUND = 100;

/** Starts runs and moves them on. Every node does, and a stream's revision picks one winner. */
export const JOURNEYS: Reactor<AdvanceDeps> = {
  name: 'journeys',
  needs: ['journeys', 'offers'],

  open(app, wake) {
    const { journeys, catalog, membership } = app.models;
    const { agenda } = journeys;
    for (const source of [agenda.wakes, catalog.changes, membership.built])
      source.add(() => wake());

    return async () => {
      agenda.sweep();
      for (let batch = 0; batch < BATCHES_A_ROUND; batch++) {
        // Each gets its share, so an order's confirmation does not wait for a morning's birthdays.
        const listed = agenda.list.first(PEOPLE_AT_ONCE, []);
        const rows = new Set([...listed, ...agenda.timers.due(app.clock.now(), PEOPLE_AT_ONCE)]);
        if (rows.size === 0) return agenda.timers.nextAt;

        const looks = await Promise.allSettled([...rows].map((row) => advanceRow(app, row)));
        const failure = looks.find((look) => look.status === 'rejected');
        if (failure) throw failure.reason;
        await nextTurn();
      }
      return app.clock.now();
    };
  },
};

async function advanceRow(app: AdvanceDeps, row: number): Promise<void> {
  const { journeys, profiles } = app.models;
  const { list, entrants, timers } = journeys.agenda;
  const profile = profiles.people.profile(row);
  let dueAt = NEVER;
  try {
    // A merge can move the person to another row, and this one is then done with.
    const isKnown = profile && (await advancePerson(app, profile.id, DECISIONS_A_TURN));
    if (isKnown && profiles.people.profile(row)) return;
  } catch (err) {
    if (isPassing(err)) throw err;
    // One person's trouble holds up nobody else.
    app.logger.error({ err, profileId: profile?.id }, "A person's runs could not be moved on.");
    dueAt = app.clock.now() + MINUTE_MS;
  }
  timers.set(row, dueAt);
  if (dueAt === NEVER) entrants.begin(row)();
  list.begin(row)();
}
