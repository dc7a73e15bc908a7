import { isEvent } from '../../domain/log/events.ts';
import { activityKey } from '../../domain/log/streams.ts';
import type { Import } from '../../projections/imports/import-projection.ts';
import { scanLog } from '../../store/scan.ts';
import type { Uses } from '../services.ts';

/** A step is applied in one go, so these bound how long it holds up other requests. */
const STEP_KEYS = 100;
const STEP_ROWS = 500;

/** The keys of the streams that an import wrote to, each once, in steps. */
export async function* importedKeys(
  { store }: Uses<'store'>,
  imported: Import,
): AsyncGenerator<string[]> {
  const rowCounts = new Map<string, number>();
  for await (const events of scanLog(store, imported.position)) {
    for (const event of events) {
      if (!isEvent(event, 'ActivityRecorded') || event.data.importId !== imported.id) continue;
      const key = activityKey(event.stream);
      rowCounts.set(key, (rowCounts.get(key) ?? 0) + 1);
    }
    if (imported.finishedAt !== null && (events.at(-1)?.position ?? '') >= imported.end) break;
  }

  let step = { keys: [] as string[], rows: 0 };
  for (const [key, count] of rowCounts) {
    step.rows += count;
    if (step.keys.push(key) < STEP_KEYS && step.rows < STEP_ROWS) continue;
    yield step.keys;
    step = { keys: [], rows: 0 };
  }
  if (step.keys.length > 0) yield step.keys;
}
