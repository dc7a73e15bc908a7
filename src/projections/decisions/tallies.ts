import { NO_TALLY, plus, type Tally } from '../../domain/decision/learning.ts';
import type { DecisionRecord } from '../../domain/decision/record.ts';
import type { ReadDatabase } from '../database.ts';
import { Table, withPrefix } from '../table.ts';

const OVERALL = '';

/** What learning draws on: each experience's deliveries and conversions, in all and by cohort. */
export class Tallies {
  private readonly saved: Table<string, Record<string, Tally>>;
  private readonly byExperience: Map<string, Record<string, Tally>>;

  constructor(database: ReadDatabase) {
    this.saved = new Table(database, { name: 'tallies', keyType: 'TEXT' });
    this.byExperience = new Map(this.saved.range(...withPrefix('')));
  }

  of(experienceId: string, cohort = OVERALL): Tally {
    return this.byExperience.get(experienceId)?.[cohort] ?? NO_TALLY;
  }

  /** Adds a decision as it stands, or takes it out. */
  count({ experienceId, cohort, withheld, convertedAt }: DecisionRecord, sign: 1 | -1): void {
    if (withheld) return;

    const own = { trials: 1, wins: convertedAt === null ? 0 : 1 };
    const tallies = this.byExperience.get(experienceId) ?? {};
    for (const key of cohort ? [OVERALL, cohort] : [OVERALL]) {
      tallies[key] = plus(tallies[key] ?? NO_TALLY, own, sign);
    }
    this.byExperience.set(experienceId, tallies);
    this.saved.set(experienceId, tallies);
  }
}
