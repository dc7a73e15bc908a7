import { type Arrival, normalizeActivity } from '../domain/activity/normalize.ts';
import type { JsonObject } from '../domain/common/json.ts';
import { Refusal } from '../domain/common/refusal.ts';
import { type FilePlan, type Outcome, readEvents } from './events.ts';

/** Each row's events, or why it would be refused, by the file's rules or by collection's. */
export async function* checkedRows(
  plan: FilePlan,
  account: Omit<Arrival, 'origin'>,
): AsyncIterable<Outcome<JsonObject>> {
  const arrival = { ...account, origin: { source: 'import' } };

  for await (const row of readEvents(plan)) {
    const problem = 'events' in row ? problemOf(row.events, arrival) : undefined;
    yield problem === undefined ? row : { line: row.line, problem };
  }
}

function problemOf(events: readonly JsonObject[], arrival: Arrival): string | undefined {
  try {
    for (const event of events) normalizeActivity(event, arrival);
    return undefined;
  } catch (error) {
    if (error instanceof Refusal) return error.message;
    throw error;
  }
}
