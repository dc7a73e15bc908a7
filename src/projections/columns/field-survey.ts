import { EVERYONE_ID } from '../../domain/audience/managed.ts';
import { type FieldType, typeOfValue } from '../../domain/common/field.ts';
import type { Instant } from '../../domain/common/time.ts';
import { spreadRows } from '../../domain/rules/columns/bitset.ts';
import type { Membership } from '../membership/membership.ts';
import type { ProfileProjection } from '../profiles/profile-projection.ts';
import { inSlices } from '../slices.ts';

const SAMPLE_PROFILES = 5_000;
/** A sample is off by about this much anyway, so it serves until that share of profiles changed. */
const DRIFT_MAX = 0.01;

export interface Survey {
  /** The part of the profiles that have each field, from 0 to 1. */
  readonly coverage: ReadonlyMap<string, number>;
  /** The type of each map's values. */
  readonly valueTypes: ReadonlyMap<string, FieldType>;
  /** The keys of `affinities`. */
  readonly topics: ReadonlySet<string>;
}

/** A look at all fields at once, from an even sample of profiles: a column for each would not fit. */
export class FieldSurvey {
  private latest: Promise<Survey> | undefined;
  private changesSince = 0;

  constructor(
    private readonly profiles: ProfileProjection,
    private readonly membership: Membership,
    private readonly now: () => Instant,
  ) {
    profiles.changes.add((changes) => {
      this.changesSince += changes.length;
    });
  }

  current(): Promise<Survey> {
    const { rowCount } = this.profiles.people;
    const changesMax = rowCount > SAMPLE_PROFILES ? rowCount * DRIFT_MAX : 0;
    if (!this.latest || this.changesSince > changesMax) {
      this.changesSince = 0;
      this.latest = inSlices(this.steps());
    }
    return this.latest;
  }

  private *steps(): Generator<void, Survey> {
    const rows = spreadRows(this.membership.bitsOf(EVERYONE_ID), SAMPLE_PROFILES);
    const counts = new Map<string, number>();
    const valueTypes = new Map<string, FieldType>();
    const topics = new Set<string>();

    for (const row of rows) {
      const profile = this.profiles.people.profile(row);
      const fields = profile ? this.membership.plan.person(profile, this.now()).fields() : [];

      for (const [name, value] of fields) {
        counts.set(name, (counts.get(name) ?? 0) + 1);
        if (!(value instanceof Map)) continue;
        valueTypes.set(name, typeOfValue(value.values().next().value));
        if (name === 'affinities') for (const topic of value.keys()) topics.add(topic);
      }
      yield;
    }

    const coverage = new Map([...counts].map(([name, count]) => [name, count / rows.length]));
    return { coverage, valueTypes, topics };
  }
}
