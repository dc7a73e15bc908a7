import { type Area, areaOf } from '../../domain/audience/areas.ts';
import { findTraits, type Trait } from '../../domain/audience/traits.ts';
import { integerBetween } from '../../domain/catalog/input.ts';
import { get } from '../../domain/catalog/lookup.ts';
import { countRows } from '../../domain/rules/columns/bitset.ts';
import { allOf, memberOf, not } from '../../domain/segments/algebra.ts';
import { inSlices } from '../../projections/slices.ts';
import { type Caller, fewestShownTo } from '../access/permissions.ts';
import type { MemberDeps } from './members.ts';
import { shareOf } from './members.ts';
import { sampleOf } from './samples.ts';

const SAMPLE_PEOPLE = 2_000;
const PER_AREA_MAX = 100;

export interface Overlap {
  readonly both: number;
  readonly onlyThis: number;
  readonly onlyOther: number;
  readonly share: number;
}

export async function overlapOf(
  app: MemberDeps,
  caller: Caller,
  audienceId: string,
  other: string,
): Promise<Overlap> {
  const otherId = get(app.read(caller), 'audiences', other, 'with').id;
  const { membership, selection } = app.models;

  const both = countRows(
    await selection.rowsMatching(allOf(memberOf(audienceId), memberOf(otherId))),
  );
  const size = countRows(membership.bitsOf(audienceId));
  const otherSize = countRows(membership.bitsOf(otherId));
  return { both, onlyThis: size - both, onlyOther: otherSize - both, share: shareOf(both, size) };
}

export interface Characteristics {
  readonly membersSampled: number;
  readonly othersSampled: number;
  readonly traits: readonly Trait[];
}

/** How its members differ from everyone else, the widest gap first. */
export async function characteristicsOf(
  app: MemberDeps,
  caller: Caller,
  audienceId: string,
  perArea: number,
): Promise<Characteristics> {
  app.authorize(caller, 'read');
  integerBetween('perArea', perArea, 1, PER_AREA_MAX);
  const { membership, selection } = app.models;

  const inside = await sampleOf(
    app,
    await selection.rowsMatching(memberOf(audienceId)),
    SAMPLE_PEOPLE,
  );
  const outside = await sampleOf(
    app,
    await selection.rowsMatching(not(memberOf(audienceId))),
    SAMPLE_PEOPLE,
  );
  const sampled = { membersSampled: inside.length, othersSampled: outside.length };
  if (inside.length === 0) return { ...sampled, traits: [] };

  const search = {
    env: membership.plan.ruleEnv,
    now: app.clock.now(),
    peopleMin: Math.max(2, fewestShownTo(caller)),
    isAllowed: () => true,
  };
  const taken = new Map<Area, number>();
  const traits = (await inSlices(findTraits({ inside, outside }, search, 1))).filter(
    ({ condition }) => {
      const area = areaOf(condition.field);
      const count = (taken.get(area) ?? 0) + 1;
      taken.set(area, count);
      return count <= perArea;
    },
  );
  return { ...sampled, traits };
}
