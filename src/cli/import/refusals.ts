import type { RefusedRow } from '../../files/batches.ts';
import type { FilePlan } from '../../files/events.ts';
import type { Terminal } from '../terminal.ts';

/** Lists each refused row as it is found, and keeps only the count. */
export class RefusedRows {
  count = 0;

  constructor(private readonly terminal: Terminal) {}

  add(plan: FilePlan, { line, problem }: RefusedRow): void {
    this.count++;
    this.terminal.warn(`${plan.name}, ${plan.table.unit} ${line}: ${problem}`);
  }
}
