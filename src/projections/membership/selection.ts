import { EVERYONE_ID } from '../../domain/audience/managed.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import {
  addRow,
  type Bitset,
  emptyBitset,
  hasRow,
  removeRow,
} from '../../domain/rules/columns/bitset.ts';
import { reaching } from '../../domain/rules/columns/growth.ts';
import { columnsNeeded, selectionSteps } from '../../domain/rules/columns/select.ts';
import { compileRule } from '../../domain/rules/compile.ts';
import type { Rule } from '../../domain/rules/rule.ts';
import { allOf, audiencesIn } from '../../domain/rules/walk.ts';
import type { Answered } from '../events/did-rows.ts';
import type { ProfileProjection } from '../profiles/profile-projection.ts';
import { inSlices, STEP_ROWS } from '../slices.ts';
import type { Membership } from './membership.ts';
import { ShareThresholds } from './share-thresholds.ts';

/** Finds who matches a rule that no audience has. */
export class Selection {
  readonly shares: ShareThresholds;

  constructor(
    private readonly profiles: ProfileProjection,
    private readonly membership: Membership,
    private readonly now: () => Instant,
    private readonly answerDids: (rule: Rule) => Promise<Answered>,
  ) {
    this.shares = new ShareThresholds(profiles, membership, now);
  }

  /** A column at a time, or a profile at a time if the columns do not fit in memory. */
  async rowsMatching(asked: Rule): Promise<Bitset> {
    const rule = await this.answerDids(await this.shares.pinned(asked));
    try {
      return await this.fromColumns(rule);
    } catch (error) {
      if (!(error instanceof Refusal && error.facts.code === 'LIMIT_EXCEEDED')) throw error;
      return this.keptCurrent(rule, this.scanSteps(rule));
    }
  }

  private fromColumns(answered: Answered): Promise<Bitset> {
    const { membership } = this;
    const { rule } = answered;
    const places = columnsNeeded(rule);
    const members = (id: string) => answered.members.get(id) ?? membership.bitsOf(id);

    return membership.columns.use(places, async (column) => {
      await membership.catchUp(audiencesIn(rule).filter((id) => !answered.members.has(id)));
      // Either wait may have been long, and scores step meanwhile.
      await membership.columns.use(places, () => {});

      const source = { rowCount: this.profiles.people.rowCount, column, members };
      const amongProfiles = allOf([{ type: 'audience', id: EVERYONE_ID }, rule]);
      const { ruleEnv } = membership.plan;
      return this.keptCurrent(answered, selectionSteps(amongProfiles, ruleEnv, source, this.now()));
    });
  }

  private *scanSteps(rule: Answered): Generator<void, Bitset> {
    const { people } = this.profiles;
    const { rowCount } = people;
    const matches = this.matcherOf(rule);
    const rows = emptyBitset(rowCount);

    for (let from = 0; from < rowCount; from += STEP_ROWS) {
      for (const profile of people.between(from, from + STEP_ROWS)) {
        if (matches(profile)) addRow(rows, profile.row);
      }
      yield;
    }
    return rows;
  }

  /** Events arrive between slices, so whoever they touched is judged again at the end. */
  private async keptCurrent(rule: Answered, steps: Generator<void, Bitset>): Promise<Bitset> {
    const touched = new Set<number>();
    const stopListening = this.profiles.changes.add((changes) => {
      for (const { profile } of changes) touched.add(profile.row);
    });
    let rows = await inSlices(steps).finally(stopListening);
    if (touched.size === 0) return rows;

    const { people } = this.profiles;
    const matches = this.matcherOf(rule);
    function* judgeAgain() {
      for (const row of touched) {
        const profile = people.profile(row);
        rows = reaching(rows, row >>> 5);
        (profile && matches(profile) ? addRow : removeRow)(rows, row);
        yield;
      }
      return rows;
    }
    return inSlices(judgeAgain());
  }

  private matcherOf({ rule, members }: Answered): (profile: Profile) => boolean {
    const { plan } = this.membership;
    const { matches } = compileRule(rule, plan.ruleEnv);
    const now = this.now();
    return (profile) => {
      const person = plan.person(profile, now);
      const isMember = (id: string) => {
        const rows = members.get(id);
        return rows ? hasRow(rows, profile.row) : person.isMember(id);
      };
      return matches({ field: (name, key) => person.field(name, key), isMember }, now);
    };
  }
}
