import type { Activity } from '../../domain/activity/activity.ts';
import { identifiersOf } from '../../domain/activity/identifiers.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { firstHolderOf } from '../../domain/identity/graph.ts';
import { isEvent } from '../../domain/log/events.ts';
import { orderIdOf } from '../../domain/profile/orders.ts';
import { inLogOrder } from '../../domain/profile/replay.ts';
import {
  hasTotalOf,
  statesTotal,
  takesBackTotal,
  totalAlone,
} from '../../domain/source/order-totals.ts';
import type { Source } from '../../domain/source/source.ts';
import { batchesOf } from '../../files/batches.ts';
import type { FilePlan } from '../../files/file-plan.ts';
import { ORDER_ID } from '../../files/orders.ts';
import { readPerson } from '../../projections/profiles/person-events.ts';
import { asImported, type EarlierRowsDeps } from '../collection/earlier-rows.ts';
import type { JobRun } from '../jobs/job-kind.ts';

export interface Placed {
  readonly event: JsonObject;
  readonly line: number;
}

/** Once a reading's rows are stored, the totals that went back to a value that they had before. */
export async function revertedTotals(
  app: EarlierRowsDeps,
  source: Source,
  plan: FilePlan,
  run: JobRun,
): Promise<Placed[]> {
  if (plan.isOptOutsOnly || !plan.links.some(({ path }) => path === ORDER_ID)) return [];
  const reverted = new Map<string, Placed>();

  for await (const { events, lines } of batchesOf({ ...plan, repeated: undefined })) {
    for (const [index, sent] of events.entries()) {
      const row = asImported(app, sent);
      if (!row || !statesTotal(row)) continue;
      const profile = firstHolderOf(app.models.profiles.people, identifiersOf(row, app.keyOf));
      if (!profile) continue;

      // Of an order's rows that disagree, the later wins.
      const order = `${profile.id} ${row.time} ${orderIdOf(row)}`;
      reverted.delete(order);
      if (hasTotalOf(row, profile.facts)) continue;

      const history = (await readPerson(app.store, profile.spans))
        .sort(inLogOrder)
        .flatMap((each): Activity[] => (isEvent(each, 'ActivityRecorded') ? [each.data] : []));
      if (takesBackTotal({ ...row, source: source.slug }, history)) {
        reverted.set(order, { event: totalAlone(sent), line: lines[index] ?? 0 });
      }
    }
    run.signal.throwIfAborted();
    await run.report({});
  }
  return [...reverted.values()];
}
