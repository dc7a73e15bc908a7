import { LRUCache } from 'lru-cache';
import type { Activity } from '../../domain/activity/activity.ts';
import type { IdentityGraph, Link } from '../../domain/identity/graph.ts';
import { combine, entriesIn, type Recorder } from '../../domain/profile/cells.ts';
import { DELIVERED, deliveredInput } from '../../domain/profile/deliveries.ts';
import { IDENTITY } from '../../domain/profile/fields.ts';
import { FIRST_DRAWS, hasEarlierDraws } from '../../domain/profile/holdout.ts';
import { emptyProfile, type Profile } from '../../domain/profile/profile.ts';
import { changesNoField } from '../../domain/profile/repeats.ts';
import type { ReadDatabase } from '../database.ts';
import { Table } from '../table.ts';
import { profileCodec } from './profile-codec.ts';

// A profile in memory is many small objects. Holding more of them costs the garbage collector more
// than decoding them again does, and writing them early keeps each commit short.
const CACHED_PROFILES = 2_000;
const UNWRITTEN_PROFILES = 10;

/** What happened to one profile in a run of events. */
export interface ProfileChange {
  readonly profile: Profile;
  /** The cells that changed. Without them, any may have. */
  inputs?: Set<string>;
  isNew?: true;
  isRemoved?: true;
  /** The last activity that touched it. */
  cause?: Activity;
  /** Other activity came before `cause`, so the profile had states that nobody saw. */
  hasEarlierCause?: true;
}

/** Every profile, by row number and by identifier key. */
export class People implements IdentityGraph {
  /** One more than the highest row in use. Merges and erasures leave gaps below it. */
  rowCount: number;
  private readonly profiles: Table<number, Profile>;
  private readonly links: Table<string, Link>;
  /** They stay out of the table's large cache, which a broadcast would fill with its audience. */
  private readonly passingLinks = new LRUCache<string, Link>({ max: 1_000 });
  private changes = new Map<number, ProfileChange>();

  constructor(
    database: ReadDatabase,
    private readonly valuesMax: number,
  ) {
    this.profiles = new Table(database, {
      name: 'profiles',
      keyType: 'INTEGER',
      partitioned: true,
      cacheSize: CACHED_PROFILES,
      isBulky: true,
      codec: profileCodec(database),
    });
    this.links = new Table(database, { name: 'links', keyType: 'TEXT', cacheSize: 100_000 });
    this.rowCount = database.load('rowCount') ?? 0;
    database.beforeCommit(() => database.save('rowCount', this.rowCount));
  }

  link(key: string): Link | undefined {
    return this.links.get(key);
  }

  linkInPassing(key: string): Link | undefined {
    const known = this.passingLinks.get(key);
    if (known) return known;
    const link = this.links.peek(key);
    this.passingLinks.set(key, link);
    return link;
  }

  setLink(key: string, link: Link): void {
    this.links.set(key, link);
    this.passingLinks.delete(key);
  }

  profile(row: number): Profile | undefined {
    return this.profiles.get(row);
  }

  /** For a pass over many people, which would otherwise push the active ones out of the cache. */
  peek(row: number): Profile | undefined {
    return this.profiles.peek(row);
  }

  /** The profiles on rows from `from` up to, but not at, `to`. */
  between(from: number, to: number): Profile[] {
    return this.profiles.range(from, to).map(([, profile]) => profile);
  }

  idsBetween(from: number, to: number): Map<number, string> {
    return new Map(this.profiles.propertyRange(from, to, 'id'));
  }

  create(id: string): Profile {
    const row = this.rowCount++;
    const profile = emptyProfile(row, id);
    this.profiles.set(row, profile);
    this.changes.set(row, { profile, isNew: true });
    return profile;
  }

  identityChanged(profile: Profile): void {
    this.inputsChanged(profile, [IDENTITY]);
  }

  inputsChanged(profile: Profile, names: readonly string[]): void {
    const { inputs } = this.touch(profile);
    for (const name of names) inputs?.add(name);
  }

  factsReplaced(profile: Profile): void {
    this.touch(profile).inputs = undefined;
  }

  remove(profile: Profile): void {
    const change = this.touch(profile);
    change.isRemoved = true;
    this.profiles.delete(profile.row);

    // Signing in makes a profile and merges it at once. Taking its row back keeps rows dense.
    if (change.isNew && profile.row === this.rowCount - 1) {
      this.changes.delete(profile.row);
      this.rowCount -= 1;
    }
  }

  /** Adds cells to a profile's facts. */
  recorderFor(profile: Profile, cause?: Activity): Recorder {
    const change = this.touch(profile);
    if (cause && change.cause) change.hasEarlierCause = true;
    change.cause = cause ?? change.cause;

    return (name, cell) => {
      if (name === DELIVERED) {
        for (const id of entriesIn(cell).keys()) change.inputs?.add(deliveredInput(id));
      }
      // Most decisions are not the first, and should not wake the holdouts.
      if (name === FIRST_DRAWS && hasEarlierDraws(profile.facts, cell)) return;
      const { inputs } = change;
      if (inputs && !changesNoField(name, profile.facts.get(name), cell, this.valuesMax))
        inputs.add(name);
      combine(profile.facts, name, cell, this.valuesMax);
    };
  }

  scrub(rows: readonly number[]): void {
    this.profiles.scrub(rows);
  }

  pendingChanges(): Iterable<ProfileChange> {
    return this.changes.values();
  }

  takeChanges(): ProfileChange[] {
    const changes = [...this.changes.values()];
    this.changes = new Map();
    this.profiles.writeIfOver(UNWRITTEN_PROFILES);
    return changes;
  }

  private touch(profile: Profile): ProfileChange {
    const change = this.changes.get(profile.row) ?? { profile, inputs: new Set() };
    this.changes.set(profile.row, change);
    this.profiles.set(profile.row, profile);
    return change;
  }
}
