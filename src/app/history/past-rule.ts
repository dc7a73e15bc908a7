import { sharesIn } from '../../domain/audience/shares.ts';
import { type Measurement, ThresholdLog } from '../../domain/audience/thresholds.ts';
import { DAY_MS, type Instant } from '../../domain/common/time.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { compileRule } from '../../domain/rules/compile.ts';
import { readerOf } from '../../domain/rules/place.ts';
import type { Rule } from '../../domain/rules/rule.ts';
import { measureShare, type Share } from '../../domain/rules/share.ts';
import { audiencesIn } from '../../domain/rules/walk.ts';
import { audienceDefinition } from '../../domain/trigger/target.ts';
import { type Person, Plan } from '../../projections/membership/plan.ts';

/** An older threshold was no longer being refreshed. */
const THRESHOLD_LIFE_MS = 2 * DAY_MS;

interface Unmeasured {
  readonly share: Share;
  readonly numbers: number[];
  readonly dates: number[];
}

/**
 * A rule of today at another time. A share goes by the threshold that was logged then, or else by
 * the people who are noted here, as they were then.
 */
export class PastRule {
  private readonly logged: Record<string, Measurement> = {};
  private readonly unmeasured = new Map<string, Unmeasured>();

  constructor(
    private readonly plan: Plan,
    private readonly rule: Rule,
    readonly time: Instant,
    now: Instant,
  ) {
    const included = audiencesIn(rule).flatMap((id) => [
      ...audienceDefinition(plan.catalog, id).rules.values(),
    ]);
    for (const [name, share] of sharesIn([rule, ...included])) {
      const logged = plan.thresholds.at(name, time);
      const isInForce =
        logged?.fieldVersion === plan.versionOf(share.field) &&
        Math.min(time, now) - logged.at < THRESHOLD_LIFE_MS;
      if (isInForce) this.logged[name] = logged;
      else this.unmeasured.set(name, { share, numbers: [], dates: [] });
    }
  }

  get lacksThresholds(): boolean {
    return this.unmeasured.size > 0;
  }

  /** In a sample, one person stands for several. */
  note(profile: Profile, times = 1): void {
    const person = this.plan.person(profile, this.time);
    for (const { share, numbers, dates } of this.unmeasured.values()) {
      const value = readerOf(share)(person);
      const values = value instanceof Date ? dates : typeof value === 'number' && numbers;
      for (let count = 0; values && count < times; count++) values.push(Number(value));
    }
  }

  /** Gives the test, which answers with the person if they were a member. */
  judge(): (profile: Profile) => Person | undefined {
    const plan = this.lacksThresholds ? this.planWithThresholds() : this.plan;
    const { matches } = compileRule(this.rule, plan.ruleEnv);

    return (profile) => {
      const person = plan.person(profile, this.time);
      return matches(person, this.time) ? person : undefined;
    };
  }

  private planWithThresholds(): Plan {
    const found = { ...this.logged };
    for (const [name, { share, numbers, dates }] of this.unmeasured) {
      const population = { numbers: Float64Array.from(numbers), dates: Float64Array.from(dates) };
      const threshold = measureShare(share, population);
      if (threshold) found[name] = threshold;
    }

    const thresholds = new ThresholdLog();
    thresholds.add({ at: this.time, position: '' }, found);
    const { valuesMax, computed } = this.plan.viewSettings;
    return new Plan(this.plan.catalog, valuesMax, thresholds).reading(computed);
  }
}
