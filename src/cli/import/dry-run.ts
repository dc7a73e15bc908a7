import { DEFAULT_LIMITS } from '../../domain/common/limits.ts';
import { checkedRows } from '../../files/check.ts';
import type { SettledLink } from '../../files/conventions.ts';
import type { FilePlan } from '../../files/file-plan.ts';
import { inWords, Tally } from '../../files/summary.ts';
import type { Workspace } from '../../files/workspace.ts';
import { counted, type Terminal } from '../terminal.ts';
import type { ProblemReport } from './refusals.ts';

const ROWS_SHOWN = 5;

/** Checks every row as the server would, without one. Gives the number of good events. */
export async function dryRun(
  plans: readonly FilePlan[],
  report: ProblemReport,
  workspace: Workspace,
  terminal: Terminal,
): Promise<number> {
  const tally = new Tally(workspace.scratchMap());
  let good = 0;

  for (const plan of plans) {
    printMapping(plan, terminal);
    good += await checkRows(plan, report, tally, terminal);
    terminal.print('');
  }

  report.print();
  terminal.print('To import:');
  for (const sentence of inWords(tally.summary)) terminal.print(`  ${sentence}`);

  const outcome = `${counted(good, 'event')} to send, ${counted(report.refusedCount, 'row')} refused`;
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

async function checkRows(plan: FilePlan, report: ProblemReport, tally: Tally, terminal: Terminal) {
  let shown = 0;
  let good = 0;

  terminal.print('First rows:');
  const account = { now: plan.now, timeZone: 'UTC', limits: DEFAULT_LIMITS };
  for await (const row of checkedRows(plan, account, tally)) {
    const { line, problem, passedOver = [] } = row;
    if (problem) report.add('refused', plan, { line, problem });
    for (const reason of passedOver) report.add('passedOver', plan, { line, problem: reason });

    good += row.events.length;
    if (problem || shown++ >= ROWS_SHOWN) continue;
    for (const { messageId: _id, ...event } of row.events)
      terminal.print(`  ${JSON.stringify(event)}`);
  }
  return good;
}
