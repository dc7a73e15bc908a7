import { setImmediate as nextTurn } from 'node:timers/promises';
import { ruleScopeOf } from '../../domain/audience/reference.ts';
import { get } from '../../domain/catalog/lookup.ts';
import { badInput, within } from '../../domain/common/refusal.ts';
import type { Instant } from '../../domain/common/time.ts';
import { computationsFor } from '../../domain/profile/computed/computation.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { type RulesInput, ruleFromInput } from '../../domain/rules/input.ts';
import type { Rule } from '../../domain/rules/rule.ts';
import type { Person, Plan } from '../../projections/membership/plan.ts';
import type { Caller } from '../access/permissions.ts';
import { checkPageSize, numberCursor, type Page, type PageRequest } from '../paging.ts';
import type { LookupDeps } from '../profiles/lookup.ts';
import type { Reads, Uses } from '../services.ts';
import { profileAsOf } from './past-person.ts';
import { PastRule } from './past-rule.ts';

type Deps = LookupDeps & Uses<'store' | 'turns'> & Reads<'catalog'>;

/** How many profiles are read at once, before other requests get a turn. */
const SLICE_ROWS = 32;

export interface BacktestRequest {
  readonly asOf: Instant;
  readonly audience?: string | null;
  readonly rules?: RulesInput | null;
}

interface Counts {
  readonly size: number;
  readonly total: number;
}

/** A definition of today, applied to people as they were. It works only when it is asked. */
export class Backtest {
  private readonly plan: Plan;
  private judging: Promise<(profile: Profile) => Person | undefined> | undefined;
  private counting: Promise<Counts> | undefined;

  constructor(
    private readonly app: Deps,
    private readonly rule: Rule,
    readonly asOf: Instant,
  ) {
    const { plan } = app.models.membership;
    this.plan = plan.reading(computationsFor(plan.catalog, [rule]));
  }

  counts(): Promise<Counts> {
    // One count at a time leaves the store's connections to everything else.
    this.counting ??= this.app.turns.take('backtest', async () => {
      const counts = { size: 0, total: 0 };
      const asMember = await this.judge();
      for await (const people of this.slices(0)) {
        counts.total += people.length;
        counts.size += people.filter(asMember).length;
      }
      return counts;
    });
    return this.counting;
  }

  /** A page reads only as far as it must. `counts` gives the total. */
  async members(
    caller: Caller,
    { first, after }: PageRequest,
  ): Promise<Omit<Page<Person>, 'totalCount'>> {
    this.app.authorize(caller, 'seePeople');
    checkPageSize(first, this.app.limits);
    const found: Person[] = [];
    const asMember = await this.judge();
    for await (const people of this.slices(numberCursor(after) + 1)) {
      if (found.push(...people.flatMap((each) => asMember(each) ?? [])) > first) break;
    }

    const nodes = found.slice(0, first);
    const endCursor = nodes.at(-1)?.profile.row.toString() ?? null;
    return { nodes, pageInfo: { hasNextPage: found.length > first, endCursor } };
  }

  /** A share with no threshold from that time takes a pass over everyone first. */
  private judge() {
    const prepare = async () => {
      const past = new PastRule(this.plan, this.rule, this.asOf, this.app.clock.now());
      if (past.lacksThresholds) {
        for await (const people of this.slices(0)) for (const each of people) past.note(each);
      }
      return past.judge();
    };
    this.judging ??= prepare();
    return this.judging;
  }

  private async *slices(firstRow: number): AsyncGenerator<Profile[]> {
    const { app, asOf } = this;
    const { computed } = this.plan.viewSettings;
    const { people } = app.models.profiles;

    for (let from = firstRow; from < people.rowCount; from += SLICE_ROWS) {
      const current = people.between(from, from + SLICE_ROWS);
      const past = await Promise.all(current.map((each) => profileAsOf(app, each, asOf, computed)));
      yield past.filter((profile) => profile !== undefined);
      await nextTurn();
    }
  }
}

export function backtest(app: Deps, caller: Caller, request: BacktestRequest): Backtest {
  app.authorize(caller, 'read');
  return new Backtest(app, ruleOf(app, caller, request), request.asOf);
}

function ruleOf(app: Deps, caller: Caller, { audience, rules }: BacktestRequest): Rule {
  if (audience != null && !rules) return get(app.catalog, 'audiences', audience, 'audience').rule;
  if (audience != null || !rules) throw badInput('audience', 'Give either an audience or rules.');

  const scope = ruleScopeOf(app.contextFor(caller));
  return within('rules', () => ruleFromInput(rules, scope)).rule;
}
