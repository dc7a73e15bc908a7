import { sharesIn } from '../../domain/audience/shares.ts';
import { CalendarDay, dayIn } from '../../domain/common/calendar-day.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import type { Instant } from '../../domain/common/time.ts';
import { Column } from '../../domain/rules/columns/column.ts';
import { populationOf } from '../../domain/rules/columns/statistics.ts';
import { candidatesOf, readerOf } from '../../domain/rules/place.ts';
import type { Rule, Threshold } from '../../domain/rules/rule.ts';
import { isShare, measureShare, type Share, shareName } from '../../domain/rules/share.ts';
import { replaceLeaves } from '../../domain/rules/walk.ts';
import type { ProfileProjection } from '../profiles/profile-projection.ts';
import { inSlices, STEP_ROWS } from '../slices.ts';
import type { Membership } from './membership.ts';

/** Works out where top and bottom shares end among today's profiles. */
export class ShareThresholds {
  constructor(
    private readonly profiles: ProfileProjection,
    private readonly membership: Membership,
    private readonly now: () => Instant,
  ) {}

  /** The logged one, if it was measured since midnight and on the field as it is now. */
  ofToday(share: Share): Threshold | undefined {
    const { plan } = this.membership;
    const { timeZone } = plan.ruleEnv;
    const logged = plan.thresholds.latest(shareName(share));
    const today = CalendarDay.inZone(dayIn(new Date(this.now()), timeZone) ?? '', timeZone);
    if (!logged || logged.at < today.getTime()) return undefined;
    return logged.fieldVersion === plan.versionOf(share.field) ? logged : undefined;
  }

  /** From a column, or a profile at a time if the columns do not fit in memory. */
  async measure(share: Share): Promise<Threshold | undefined> {
    const places = candidatesOf(share);
    try {
      return await this.membership.columns.use(places, (columnOf) =>
        places
          .map(({ field, key }) => measureShare(share, populationOf(columnOf(field, key))))
          .find((threshold) => threshold !== undefined),
      );
    } catch (error) {
      if (!(error instanceof Refusal && error.facts.code === 'LIMIT_EXCEEDED')) throw error;
      return measureShare(share, populationOf(await inSlices(this.scan(share))));
    }
  }

  /** The rule with the thresholds that it would get if it were saved now. */
  async pinned(rule: Rule): Promise<Rule> {
    const found = new Map<string, Threshold | undefined>();
    for (const [name, share] of sharesIn([rule])) {
      found.set(name, share.threshold ?? this.ofToday(share) ?? (await this.measure(share)));
    }
    if (found.size === 0) return rule;

    return replaceLeaves(rule, (leaf) =>
      isShare(leaf) ? { ...leaf, threshold: found.get(shareName(leaf)) } : leaf,
    );
  }

  private *scan(share: Share): Generator<void, Column> {
    const { people } = this.profiles;
    const { plan } = this.membership;
    const [column, read, now] = [new Column(), readerOf(share), this.now()];

    for (let from = 0; from < people.rowCount; from += STEP_ROWS) {
      for (const profile of people.between(from, from + STEP_ROWS)) {
        const value = read(plan.person(profile, now));
        if (typeof value === 'number' || value instanceof Date) column.set(profile.row, value);
      }
      yield;
    }
    return column;
  }
}
