import { DAY_MS, type Instant } from '../common/time.ts';
import { CONVERSION_WINDOW_MS } from '../decision/conversion.ts';
import { type DecisionRecord, worthOfConversion } from '../decision/record.ts';
import { fromUnits } from '../profile/money.ts';
import { Sums } from '../profile/sums.ts';
import type { RevenueSource } from './revenue.ts';

const HALF_LIFE_MS = 7 * DAY_MS;

/** A touch's weight, from its age at the conversion and whether it was the last. */
const WEIGHTS = {
  LAST_TOUCH: (_age: number, isLast: boolean) => Number(isLast),
  LINEAR: () => 1,
  TIME_DECAY: (age: number) => 2 ** (-age / HALF_LIFE_MS),
};

export type AttributionModel = keyof typeof WEIGHTS;

export interface Credit {
  readonly experienceId: string;
  readonly conversions: number;
  readonly revenue: number;
}

/** Shares each conversion, and its revenue, among the deliveries of the 30 days before it. */
export class Attribution {
  private readonly byExperience = new Map<string, { conversions: number; revenue: Sums }>();

  constructor(
    private readonly model: AttributionModel,
    private readonly source: RevenueSource,
  ) {}

  /** Most revenue first. */
  get credits(): Credit[] {
    return [...this.byExperience]
      .map(([experienceId, { conversions, revenue }]) => ({
        experienceId,
        conversions,
        revenue: fromUnits(revenue.total(this.source.settings)),
      }))
      .sort((a, b) => b.revenue - a.revenue || b.conversions - a.conversions);
  }

  /** `deliveries` are the person's, in log order, and include the one that converted. */
  add(converted: DecisionRecord, deliveries: readonly DecisionRecord[]): void {
    const time = converted.convertedAt;
    const twins = deliveries.filter((other) => isSameConversion(other, converted));
    if (time === null || twins[0]?.id !== converted.id) return;

    const { settings, factsOf } = this.source;
    const revenue = twins
      .map((twin) => worthOfConversion(twin, () => factsOf(twin.person)))
      .reduce((a, b) => (b.total(settings) > a.total(settings) ? b : a));
    const touches = deliveries.filter(({ id, at }) => id === converted.id || isInWindow(at, time));
    const weighed = touches.map(({ experienceId, at }, index) => ({
      experienceId,
      weight: WEIGHTS[this.model](time - at, index === touches.length - 1),
    }));
    const total = weighed.reduce((sum, { weight }) => sum + weight, 0);

    for (const { experienceId, weight } of weighed.filter((touch) => touch.weight > 0)) {
      const held = this.byExperience.get(experienceId);
      this.byExperience.set(experienceId, {
        conversions: (held?.conversions ?? 0) + weight / total,
        revenue: (held?.revenue ?? new Sums()).addAll(revenue, weight / total),
      });
    }
  }
}

function isInWindow(at: Instant, conversionTime: Instant): boolean {
  return at <= conversionTime && conversionTime - at <= CONVERSION_WINDOW_MS;
}

/** One order can convert stages of several campaigns, and is still one order. */
function isSameConversion(a: DecisionRecord, b: DecisionRecord): boolean {
  return a.id === b.id || (a.enteredAt !== null && a.enteredAt === b.enteredAt);
}
