import type { FilePlan } from '../../files/events.ts';
import type { Terminal } from '../terminal.ts';

/** Lists each refused row as it is found, and keeps only the count. */
export class RefusedRows {
  count = 0;
  private last: { plan: FilePlan; line: number } | undefined;

  constructor(private readonly terminal: Terminal) {}

  add(plan: FilePlan, line: number, reason: string): void {
    // A row's events are usually all refused for one reason.
    if (this.last?.plan === plan && this.last.line === line) return;

    this.last = { plan, line };
    this.count++;
    this.terminal.warn(`${plan.name}, ${plan.table.unit} ${line}: ${reason}`);
  }
}
