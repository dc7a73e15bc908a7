import type { JsonObject } from '../domain/common/json.ts';
import { profileAlone } from './exports/known-export.ts';
import type { FilePlan } from './file-plan.ts';
import { nest, type Values } from './paths.ts';
import { withRefunds } from './refunds.ts';
import { hashOfEvents, RowIds } from './row-ids.ts';
import { type Outcome, readRow } from './rows.ts';
import { ScratchMap } from './workspace.ts';

export interface RowEvents extends Outcome<JsonObject> {
  /** How many of its events are left out as imported before. */
  readonly repeats: number;
}

/** Each row's standard-schema events, with their ids, and what was wrong with it. */
export async function* readEvents(plan: FilePlan): AsyncIterable<RowEvents> {
  const ids = new RowIds();
  let fileHash: string | undefined;

  try {
    for await (const row of readValues(plan)) {
      for (const values of row.events.filter((event) => !event.has('messageId'))) {
        const isDated = values.has('timestamp');
        if (!isDated) fileHash ??= await hashOfEvents(eventsAlone(plan));
        values.set('messageId', ids.next(values, isDated ? undefined : fileHash));
      }

      const repeats = row.events.map((values) =>
        plan.repeated?.get(String(values.get('messageId'))),
      );
      const events = row.events.flatMap((values, index) => {
        if (repeats[index] === undefined) return [values];
        return repeats[index]
          ? [profileAlone(values).set('messageId', `${values.get('messageId')}.profile`)]
          : [];
      });
      const count = repeats.filter((repeat) => repeat !== undefined).length;
      yield { ...row, events: events.map(nest), repeats: count };
    }
  } finally {
    ids.close();
  }
}

async function* eventsAlone(plan: FilePlan): AsyncIterable<Values> {
  for await (const row of readValues(plan)) yield* row.events;
}

async function* readValues(plan: FilePlan): AsyncIterable<Outcome<Values>> {
  const creditNotes = new ScratchMap();

  try {
    for await (const row of readRows(plan)) {
      for (const values of row.events) plan.lineTotals?.replaceWithSum(values);
      yield { ...row, events: withRefunds(row.events, creditNotes) };
    }
  } finally {
    creditNotes.close();
  }
}

/** The rows as they stand, before an order's lines are added up. */
export async function* readRows(plan: FilePlan): AsyncIterable<Outcome<Values>> {
  const firstRows = new ScratchMap();

  try {
    for await (const row of plan.table.rows()) yield readRow(row, plan, firstRows);
  } finally {
    firstRows.close();
  }
}
