import type { RefusedRow } from '../../files/batches.ts';
import type { FilePlan } from '../../files/file-plan.ts';
import { Problems } from '../../files/problems.ts';
import { counted, type Terminal } from '../terminal.ts';

/** Keeps the refused rows and the cells that were passed over, to list them by reason. */
export class ProblemReport {
  private readonly refused = new Problems();
  private readonly passedOver = new Problems();

  constructor(
    private readonly terminal: Terminal,
    /** List each one as it is found. */
    private readonly isVerbose = false,
  ) {}

  get refusedCount(): number {
    return this.refused.count;
  }

  add(kind: 'refused' | 'passedOver', plan: FilePlan, { line, problem }: RefusedRow): void {
    const place = `${plan.name}, ${plan.table.unit} ${line}`;
    this[kind].add(place, problem);
    if (this.isVerbose) this.terminal.warn(`${place}: ${problem}`);
  }

  print(): void {
    this.printGroups(this.passedOver, 'cell', 'passed over');
    this.printGroups(this.refused, 'row', 'refused');
  }

  private printGroups({ groups }: Problems, noun: string, verb: string): void {
    for (const { reason, count, examples } of groups) {
      this.terminal.warn(`${counted(count, noun)} ${verb}: ${reason}`);
      if (this.isVerbose) continue;

      for (const example of examples) {
        this.terminal.warn(
          `  ${example.place}${example.reason === reason ? '' : `: ${example.reason}`}`,
        );
      }
      const more = count - examples.length;
      if (more > 0)
        this.terminal.warn(`  and ${more.toLocaleString('en')} more, which --verbose lists`);
    }
  }
}
