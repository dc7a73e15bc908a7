import type { Activity } from '../domain/activity/activity.ts';
import { type Arrival, normalizeActivity } from '../domain/activity/normalize.ts';
import type { JsonObject } from '../domain/common/json.ts';
import { Refusal } from '../domain/common/refusal.ts';
import { optOutIn } from './consent/opt-outs.ts';
import { type RowEvents, readEvents } from './events.ts';
import type { FilePlan } from './file-plan.ts';
import type { Tally } from './summary.ts';

/** Each row as the file's rules and collection's leave it. What would be stored is tallied. */
export async function* checkedRows(
  plan: FilePlan,
  account: Omit<Arrival, 'origin'>,
  tally: Tally,
): AsyncIterable<RowEvents> {
  const arrival = { ...account, origin: { source: 'import', importId: 'preview' } };

  for await (const row of readEvents(plan)) {
    const events: JsonObject[] = [];
    let { problem } = row;

    const waiting = [...row.events];
    for (const [index, event] of waiting.entries()) {
      const checked = check(event, arrival);
      if (typeof checked === 'string') {
        problem ??= checked;
        const optOut = index < row.events.length && optOutIn(event);
        if (optOut) waiting.push(optOut);
      } else {
        events.push(event);
        tally.add(checked);
      }
    }
    tally.addImportedBefore(row.repeats);
    yield { ...row, events, problem };
  }
}

/** The event as it would be stored, or why it would be refused. */
function check(event: JsonObject, arrival: Arrival): Activity | string {
  try {
    return normalizeActivity(event, arrival);
  } catch (error) {
    if (error instanceof Refusal) return error.message;
    throw error;
  }
}
