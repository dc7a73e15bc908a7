import { eventTypeOf } from '../domain/activity/schema.ts';
import type { Json, JsonObject } from '../domain/common/json.ts';
import { badInput, Refusal } from '../domain/common/refusal.ts';
import type { SettledLink } from './conventions.ts';
import { convertCell } from './convert.ts';
import type { KnownExport } from './exports/known-export.ts';
import { hasGuests } from './mapping.ts';
import { inheritFromFirstRow, type LineTotals } from './orders.ts';
import { nest, TIME_OF_DAY, take, type Values } from './paths.ts';
import { hashOfEvents, RowIds } from './row-ids.ts';
import type { Table } from './table.ts';
import { ScratchMap } from './workspace.ts';

/** Everything that was decided about a file before any of it is stored. */
export interface FilePlan {
  readonly name: string;
  readonly table: Table;
  readonly rowCount: number;
  readonly known: KnownExport | undefined;
  readonly links: readonly SettledLink[];
  /** The type of a row that does not name its own. */
  readonly event: string;
  /** Values for every row, which win over the row's own. */
  readonly constants: Values;
  /** Present if the column of totals holds those of an order's lines. */
  readonly lineTotals?: LineTotals;
  readonly notes: readonly string[];
}

export type Outcome<Event> =
  | { readonly line: number; readonly events: readonly Event[] }
  | { readonly line: number; readonly problem: string };

/** Each row's standard-schema events, with their ids, or the reason why it gives none. */
export async function* readEvents(plan: FilePlan): AsyncIterable<Outcome<JsonObject>> {
  const ids = new RowIds();
  let fileHash: string | undefined;

  try {
    for await (const row of readValues(plan)) {
      if ('problem' in row) {
        yield row;
        continue;
      }

      for (const values of row.events.filter((event) => !event.has('messageId'))) {
        const isDated = values.has('timestamp');
        if (!isDated) fileHash ??= await hashOfEvents(eventsAlone(plan));
        values.set('messageId', ids.next(values, isDated ? undefined : fileHash));
      }
      yield { line: row.line, events: row.events.map(nest) };
    }
  } finally {
    ids.close();
  }
}

export async function* eventsAlone(plan: FilePlan): AsyncIterable<Values> {
  for await (const row of readValues(plan)) if ('events' in row) yield* row.events;
}

async function* readValues(plan: FilePlan): AsyncIterable<Outcome<Values>> {
  const memory = new ScratchMap();

  try {
    for await (const row of plan.table.rows()) {
      if ('problem' in row) {
        yield row;
        continue;
      }

      try {
        yield { line: row.line, events: eventsOfRow(row.cells, plan, memory) };
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        yield { line: row.line, problem: error.message };
      }
    }
  } finally {
    memory.close();
  }
}

function eventsOfRow(cells: ReadonlyMap<string, Json>, plan: FilePlan, memory: ScratchMap) {
  const values: Values = new Map([['event', plan.event]]);

  for (const link of plan.links) {
    const cell = cells.get(link.column.name);
    if (cell === undefined || (hasGuests(link) && String(cell) === '0')) continue;
    const value = convertCell(cell, link, `"${link.column.name}"`);
    if (value !== undefined) values.set(link.path, value);
  }
  joinTimeOfDay(values);
  for (const [path, value] of plan.constants) values.set(path, value);

  const type = String(values.get('event'));
  values.set('event', eventTypeOf(type) ?? type);

  if (!plan.known) inheritFromFirstRow(values, memory);
  plan.lineTotals?.replaceWithSum(values);

  const events = plan.known?.events(values, { name: plan.name, memory }) ?? [values];
  checkTime(values, plan);
  return events;
}

function joinTimeOfDay(values: Values): void {
  const time = take(values, TIME_OF_DAY);
  const day = values.get('timestamp');
  if (!time || typeof day !== 'string' || day.includes('T')) return;

  const target = { path: 'timestamp', type: 'date' } as const;
  values.set(
    'timestamp',
    convertCell(`${day} ${time}`, target, 'the date and time columns') ?? day,
  );
}

/** Facts about a person need no date. Something they did would be taken as done today. */
function checkTime(values: Values, { links }: FilePlan): void {
  if (values.has('timestamp') || values.get('event') === 'identify') return;

  const time = links.find(({ path }) => path === 'timestamp');
  if (time) throw badInput('timestamp', `The row has no time in "${time.column.name}".`);
}
