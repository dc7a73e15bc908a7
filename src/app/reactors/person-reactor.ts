import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Instant } from '../../domain/common/time.ts';
import { nextDateAfter } from '../../domain/experience/dates.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { Basics, Reads } from '../services.ts';
import type { Reactor, Wake } from './reactor.ts';

export type PersonReactorDeps = Basics & Reads<'catalog' | 'decisions' | 'membership' | 'profiles'>;

const AT_ONCE = 50;
/** Bounds a round, so that a shutdown does not wait for a long backlog. */
const ROUND_MAX = 5_000;

/** Facts that are due for a person who is in certain audiences, unless the log has them already. */
export interface PersonPolicy<Deps> extends Omit<Reactor<Deps>, 'open'> {
  /** What it follows now. That may change with the catalog, and with experiences' dates. */
  subscriptions(app: Deps): readonly Subscription[];
  /** Logs what is due for a person. Returns `'later'` to hear of their next change. */
  react(app: Deps, profile: Profile): Promise<'later' | undefined>;
}

export interface Subscription {
  /** Entering it may make something due. */
  readonly audienceId: string;
  /** When this or the audience's definition changes, the difference is worked out afresh. */
  readonly basis: string;
  /** The rows for which something may be due. */
  difference(): Promise<Iterable<number>>;
}

export function personReactor<Deps>(policy: PersonPolicy<Deps>): Reactor<Deps & PersonReactorDeps> {
  return {
    name: policy.name,
    needs: policy.needs && ['decisions', ...policy.needs],
    open(app, wake) {
      const people = new DirtyPeople(app, policy, wake);
      return () => people.round();
    },
  };
}

/**
 * Remembers whom a policy should look at. That is only a cache: it starts from the difference between
 * the members and the log, so a restart or a rebuild neither loses nor repeats anything.
 */
class DirtyPeople<Deps> {
  private readonly dirty = new Set<number>();
  private readonly waiting = new Set<number>();
  private swept = new Set<string>();

  constructor(
    private readonly app: Deps & PersonReactorDeps,
    private readonly policy: PersonPolicy<Deps>,
    wake: Wake,
  ) {
    const { catalog, membership, profiles, decisions } = app.models;
    const mark = (row: number) => {
      this.dirty.add(row);
      wake();
    };

    catalog.changes.add(() => wake());
    membership.built.add(() => wake());
    membership.changes.add((changes) => {
      const watched = new Set(policy.subscriptions(app).map(({ audienceId }) => audienceId));
      for (const { audienceId, row, entered } of changes) {
        if (entered && watched.has(audienceId)) mark(row);
      }
    });
    profiles.changes.add((changes) => {
      for (const { profile } of changes) if (this.waiting.delete(profile.row)) mark(profile.row);
    });
    decisions.regrouped.add(({ row }) => mark(row));
  }

  async round(): Promise<Instant | undefined> {
    const now = this.app.clock.now();
    await this.sweep();

    for (let done = 0; done < ROUND_MAX && this.dirty.size > 0; done += AT_ONCE) {
      const looks: Promise<void>[] = [];
      for (const row of this.dirty) if (looks.push(this.lookAt(row)) === AT_ONCE) break;

      const failure = (await Promise.allSettled(looks)).find((look) => look.status === 'rejected');
      if (failure) throw failure.reason;
      await nextTurn();
    }
    return this.dirty.size > 0 ? now : nextDateAfter(this.app.catalog, now);
  }

  private async sweep(): Promise<void> {
    const { membership } = this.app.models;
    const swept = new Set<string>();

    for (const { audienceId, basis, difference } of this.policy.subscriptions(this.app)) {
      if (membership.isBuilding(audienceId)) continue;
      membership.watch([audienceId]);
      const key = `${basis} ${membership.plan.byId.get(audienceId)?.fingerprint}`;
      if (!this.swept.has(key)) for (const row of await difference()) this.dirty.add(row);
      swept.add(key);
    }
    this.swept = swept;
  }

  private async lookAt(row: number): Promise<void> {
    this.dirty.delete(row);
    const profile = this.app.models.profiles.people.profile(row);
    try {
      if (profile && (await this.policy.react(this.app, profile))) this.waiting.add(row);
    } catch (error) {
      this.dirty.add(row);
      throw error;
    }
  }
}
