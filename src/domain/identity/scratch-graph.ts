import { emptyProfile, type Profile } from '../profile/profile.ts';
import type { IdentityGraph, Link } from './graph.ts';

/** An empty identity graph in memory, on which one person's events can be replayed. */
export class ScratchGraph implements IdentityGraph {
  private readonly profiles = new Map<number, Profile>();
  private readonly links = new Map<string, Link>();
  private rowCount = 0;

  /** Opt-outs that outlived an erasure are in no event of the person's, so they come from `real`. */
  constructor(private readonly real: Pick<IdentityGraph, 'link'>) {}

  all(): Profile[] {
    return [...this.profiles.values()];
  }

  link(key: string): Link {
    return this.links.get(key) ?? { rows: [], consent: this.real.link(key)?.consent };
  }

  linkInPassing(key: string): Link {
    return this.link(key);
  }

  setLink(key: string, link: Link): void {
    this.links.set(key, link);
  }

  profile(row: number): Profile | undefined {
    return this.profiles.get(row);
  }

  create(id: string): Profile {
    const profile = emptyProfile(this.rowCount++, id);
    this.profiles.set(profile.row, profile);
    return profile;
  }

  remove({ row }: Profile): void {
    this.profiles.delete(row);
  }

  identityChanged(): void {}

  factsReplaced(): void {}
}
