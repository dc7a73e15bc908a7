import { COUNTED, type CountedKind } from '../decision/events.ts';
import { rateOf } from '../decision/learning.ts';
import { type DecisionRecord, hasOutcome } from '../decision/record.ts';
import { fromUnits } from '../profile/money.ts';
import { Sums } from '../profile/sums.ts';
import type { RevenueSource } from './revenue.ts';

/** Some deliveries and what came of them, whenever that was. */
export class Totals {
  impressions = 0;
  conversions = 0;
  /** The rows of those who were delivered to. */
  readonly people = new Set<number>();
  private readonly converters = new Set<number>();
  private readonly outcomes = new Map<CountedKind, number>();
  private readonly revenue = new Sums();

  constructor(private readonly source: RevenueSource) {}

  add(record: DecisionRecord): void {
    this.impressions += 1;
    this.people.add(record.person);
    for (const kind of record.outcomes === 0 ? [] : COUNTED) {
      if (hasOutcome(record, kind)) this.outcomes.set(kind, this.count(kind) + 1);
    }
    if (record.convertedAt === null) return;

    this.conversions += 1;
    this.converters.add(record.person);
    this.revenue.addAll(this.source.revenueOf(record));
  }

  get figures() {
    const [reached, converted] = [this.people.size, this.converters.size];
    return {
      reached,
      impressions: this.impressions,
      opens: this.count('open'),
      clicks: this.count('click'),
      machineOpens: this.count('machineOpen'),
      machineClicks: this.count('machineClick'),
      dismissals: this.count('dismiss'),
      submissions: this.count('submit'),
      conversions: this.conversions,
      converted,
      conversionRate: rateOf({ trials: reached, wins: converted }),
      revenue: fromUnits(this.revenue.total(this.source.settings)),
    };
  }

  private count(kind: CountedKind): number {
    return this.outcomes.get(kind) ?? 0;
  }
}

export type Figures = Totals['figures'];
