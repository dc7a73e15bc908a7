import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Profile } from '../../domain/profile/profile.ts';
import type { App } from '../app.ts';

const AT_ONCE = 50;
/** Bounds a round, so that a shutdown does not wait for a long backlog. */
const ROUND_MAX = 5_000;

/** Facts that are due for a person who is in certain audiences, unless the log has them already. */
export interface Duty {
  /** What it follows now. */
  concerns(app: App): readonly Concern[];
  /** Logs what is due for a person. It answers `'later'` to hear of their next change. */
  fulfil(app: App, profile: Profile): Promise<'later' | undefined>;
}

export interface Concern {
  /** Entering it may make something due. */
  readonly audienceId: string;
  /** When this or the audience's definition changes, the difference is worked out afresh. */
  readonly basis: string;
  /** The rows for which something may be due. */
  difference(): Promise<Iterable<number>>;
}

/**
 * Remembers whom a duty should look at. That is only a cache: it starts from the difference between
 * the members and the log, so a restart or a rebuild neither loses nor repeats anything.
 */
export class Watch {
  private readonly suspects = new Set<number>();
  private readonly waiting = new Set<number>();
  private swept = new Set<string>();

  constructor(
    private readonly app: App,
    private readonly duty: Duty,
  ) {
    const { membership, profiles, decisions } = app.models;

    membership.changes.add((changes) => {
      const watched = new Set(duty.concerns(app).map(({ audienceId }) => audienceId));
      for (const { audienceId, row, entered } of changes) {
        if (entered && watched.has(audienceId)) this.suspects.add(row);
      }
    });
    profiles.changes.add((changes) => {
      for (const { profile } of changes) {
        if (this.waiting.delete(profile.row)) this.suspects.add(profile.row);
      }
    });
    decisions.regrouped.add(({ row }) => this.suspects.add(row));
  }

  async round(): Promise<void> {
    await this.sweep();

    for (let done = 0; done < ROUND_MAX && this.suspects.size > 0; done += AT_ONCE) {
      const looks: Promise<void>[] = [];
      for (const row of this.suspects) if (looks.push(this.lookAt(row)) === AT_ONCE) break;

      const failure = (await Promise.allSettled(looks)).find((look) => look.status === 'rejected');
      if (failure) throw failure.reason;
      await nextTurn();
    }
  }

  private async sweep(): Promise<void> {
    const { membership } = this.app.models;
    const swept = new Set<string>();

    for (const { audienceId, basis, difference } of this.duty.concerns(this.app)) {
      if (membership.isBuilding(audienceId)) continue;
      const key = `${basis} ${membership.plan.byId.get(audienceId)?.fingerprint}`;
      if (!this.swept.has(key)) for (const row of await difference()) this.suspects.add(row);
      swept.add(key);
    }
    this.swept = swept;
  }

  private async lookAt(row: number): Promise<void> {
    this.suspects.delete(row);
    const profile = this.app.models.profiles.people.profile(row);
    try {
      if (profile && (await this.duty.fulfil(this.app, profile))) this.waiting.add(row);
    } catch (error) {
      this.suspects.add(row);
      throw error;
    }
  }
}
