import { catchUp } from '../../app/open-app.ts';
import { readDeletedEvents } from '../../projections/erasures/erased-events.ts';
import { countEvents } from '../../store/scan.ts';
import { withExistingLog } from '../existing-log.ts';
import { openNode } from '../node.ts';
import type { ProcessSettings } from '../settings.ts';
import { Teardown } from '../teardown.ts';
import { progressBar, type Terminal } from '../terminal.ts';

const REDRAW_MS = 100;

/** It starts no jobs and writes nothing to the log. If it is stopped, the next start goes on. */
export async function rebuild(settings: ProcessSettings, terminal: Terminal) {
  await withExistingLog(settings, async () => {});
  const teardown = new Teardown();

  try {
    const app = await openNode(settings, {}, teardown, { rebuild: true });
    const { runner, membership } = app.models;

    // Positions are opaque, so the length of the log is known only by reading it.
    const deleted = await readDeletedEvents(app.store);
    const total = await countEvents(app.store, (event) => !deleted.covers(event));
    const bar = () => progressBar(runner.applied, total, 'event');
    const state = () => (runner.applied < total ? bar() : "Working out the audiences' members…");
    const redraw = setInterval(() => terminal.progress(state()), REDRAW_MS);
    teardown.add(() => clearInterval(redraw));

    await catchUp(app);
    terminal.warn(bar());
    return { events: runner.applied, profiles: (await membership.members('all')).size };
  } finally {
    await teardown.run();
  }
}
