import { DEFAULT_LIMITS } from '../../domain/common/limits.ts';
import { checkedRows } from '../../files/check.ts';
import type { SettledLink } from '../../files/conventions.ts';
import type { FilePlan } from '../../files/events.ts';
import { counted, type Terminal } from '../terminal.ts';
import { RefusedRows } from './refusals.ts';

const ROWS_SHOWN = 5;

/** Checks every row as the server would, without one. Gives the number of good events. */
export async function dryRun(plans: readonly FilePlan[], terminal: Terminal): Promise<number> {
  const refused = new RefusedRows(terminal);
  let good = 0;

  for (const plan of plans) {
    printMapping(plan, terminal);
    good += await checkRows(plan, refused, terminal);
    terminal.print('');
  }

  const outcome = `${counted(good, 'event')} to send, ${counted(refused.count, 'row')} refused`;
  terminal.print(`Dry run: ${outcome}. Nothing was stored.`);
  return good;
}

function printMapping({ name, links, constants, table }: FilePlan, terminal: Terminal): void {
  const used = new Set(links.map(({ column }) => column.name));
  const unused = table.columns?.filter((column) => !used.has(column)) ?? [];
  const width = Math.max(...[...used].map((column) => column.length));

  terminal.print(`Columns of ${name}:`);
  for (const link of links)
    terminal.print(`  ${link.column.name.padEnd(width)}  → ${describe(link)}`);
  for (const [path, value] of constants)
    terminal.print(`  Every row: ${path} = ${JSON.stringify(value)}`);
  if (unused.length > 0) terminal.print(`  Left out: ${unused.join(', ')}`);
}

function describe({ path, type, dateOrder, decimal }: SettledLink): string {
  const details = [type, dateOrder, decimal && `decimal ${decimal}`].filter(Boolean);
  return `${path} (${details.join(', ')})`;
}

async function checkRows(plan: FilePlan, refused: RefusedRows, terminal: Terminal) {
  let shown = 0;
  let good = 0;

  terminal.print('First rows:');
  const account = { now: Date.now(), timeZone: 'UTC', limits: DEFAULT_LIMITS };
  for await (const row of checkedRows(plan, account)) {
    if ('problem' in row) {
      refused.add(plan, row);
      continue;
    }

    good += row.events.length;
    if (shown++ >= ROWS_SHOWN) continue;
    for (const { messageId: _id, ...event } of row.events)
      terminal.print(`  ${JSON.stringify(event)}`);
  }
  return good;
}
