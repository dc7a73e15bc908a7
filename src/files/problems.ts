import type { ProblemGroup } from './reports.ts';

const EXAMPLES_MAX = 5;
const GROUPS_MAX = 50;
const OTHER_REASONS = 'Other reasons.';
/** A quoted text after "in" is a column's name. Any other is a value, as is a number. */
const PARTICULARS = /(\bin "[^"]*")|"(?:[^"\\]|\\.)*(?:"|…)|(?<=JSON): .*|\b\d+\b/g;

export function withoutValues(reason: string): string {
  return reason.replace(PARTICULARS, (_, column) => column ?? '…');
}

/** Groups refused rows, or cells that were passed over, by reason and in bounded memory. */
export class Problems {
  count = 0;
  private readonly byCause = new Map<string, ProblemGroup>();

  add(place: string, reason: string): void {
    const general = withoutValues(reason);
    const hasRoom = this.byCause.has(general) || this.byCause.size < GROUPS_MAX;
    const cause = hasRoom ? general : OTHER_REASONS;
    const group = this.byCause.get(cause) ?? { reason, count: 0, examples: [] };

    this.count++;
    this.byCause.set(cause, {
      reason: group.reason === reason ? reason : cause,
      count: group.count + 1,
      examples: [...group.examples, { place, reason }].slice(0, EXAMPLES_MAX),
    });
  }

  /** The largest first. */
  get groups(): ProblemGroup[] {
    return [...this.byCause.values()].sort((a, b) => b.count - a.count);
  }
}
