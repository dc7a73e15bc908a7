// The one writer of what Baton decides about a person: deliveries, outcomes and sends.
// What an export's provider has done is no decision, and is appended by `exports/send-batch.ts`.
import type { Instant } from '../../domain/common/time.ts';
import { oldestSpan, profileById } from '../../domain/identity/graph.ts';
import type { LogFact } from '../../domain/log/events.ts';
import { deliveryStream } from '../../domain/log/streams.ts';
import { type Profile, profileIdsOf } from '../../domain/profile/profile.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import type { Reads, Uses } from '../services.ts';
import { untilWritten } from '../turns.ts';

export type WriterDeps = Uses<'journal' | 'turns'> & Reads<'profiles' | 'runner'>;

/** A profile id, current or merged away, or a way to look the person up afresh. */
export type PersonRef = string | (() => Profile | undefined);

/** Facts to append, and whatever else the caller wants back once they are written. */
export interface Decided {
  readonly facts: readonly LogFact[];
  /** Which of the person's ids to file them under, if not the current one. */
  readonly under?: string;
  readonly actor?: string;
  readonly at?: Instant;
}

/** What a decision rests on: whose streams are the person's, and the revision of each. */
interface Version {
  readonly id: string;
  /** Someone who is erased and signs up again can get the same id, but not the same start. */
  readonly start: string | undefined;
  readonly revisions: ReadonlyMap<string, number>;
}

/**
 * Holds the person, decides, and appends the facts with optimistic concurrency. After another
 * write, a merge or a split, on any node, it decides again. It answers nothing if there is no such
 * person, or they were erased meanwhile. `decide` must not call it for the same person.
 */
export async function decideFor<T extends Decided>(
  app: WriterDeps,
  person: PersonRef,
  decide: (profile: Profile) => T | Promise<T>,
): Promise<T | undefined> {
  const { profiles, runner } = app.models;
  const find = typeof person === 'string' ? () => profileById(profiles.people, person) : person;

  async function attempt(): Promise<{ decided?: T } | undefined> {
    const profile = find();
    if (!profile) return {};
    if (profiles.backfill.lacks(profile)) {
      await profiles.backfill.catchUpWith(find);
      return undefined;
    }

    const seen = versionOf(app, profile);
    const decided = await decide(profile);
    if (decided.facts.length === 0) return { decided };

    // Merges and erasures are in other streams, so no expected revision notices them.
    await runner.caughtUp();
    const current = find();
    if (!current || !isSame(seen, versionOf(app, current))) return undefined;
    if (await fenceAbsorbed(app, current)) return undefined;

    const { facts, under = seen.id, actor = SYSTEM_ACTOR, at } = decided;
    const revision = seen.revisions.get(under);
    if (revision === undefined) throw new Error(`${under} is no id of the person ${seen.id}.`);
    if (!(await app.journal.append(deliveryStream(under), revision, facts, actor, at))) {
      return undefined;
    }

    // An erasure may still have come first. It deletes these facts too.
    const spans = profileById(profiles.people, seen.id)?.spans ?? [];
    return spans.some(({ first }) => first === seen.start) ? { decided } : {};
  }

  const id = find()?.id;
  if (id === undefined) return undefined;
  return (await app.turns.take(deliveryStream(id), () => untilWritten(attempt))).decided;
}

function versionOf({ models }: WriterDeps, profile: Profile): Version {
  const ids = profileIdsOf(profile);
  return {
    id: profile.id,
    start: oldestSpan(profile.spans)?.first,
    revisions: new Map(ids.map((id) => [id, models.profiles.deliveryRevision(id)])),
  };
}

function isSame(a: Version, b: Version): boolean {
  return (
    a.start === b.start &&
    a.revisions.size === b.revisions.size &&
    [...a.revisions].every(([id, revision]) => b.revisions.get(id) === revision)
  );
}

/**
 * A decision from before a merge may still be on its way to the stream of the profile that was
 * absorbed. Moving that stream on makes it fail, unless it has arrived and can be read. Answers
 * whether there was any stream left to fence.
 */
async function fenceAbsorbed({ models, journal }: WriterDeps, profile: Profile): Promise<boolean> {
  const hasMerged = profile.formerRows !== undefined;
  const unfenced = (hasMerged ? profileIdsOf(profile) : []).filter(
    (id) => id !== profile.id && models.profiles.fencedBy(id) !== profile.id,
  );

  const fact = { type: 'StreamFenced', subject: profile.id, data: {} } as const;
  const fences = unfenced.map((id) => ({ stream: deliveryStream(id), fact }));
  await journal.appendMany(fences, SYSTEM_ACTOR);
  return fences.length > 0;
}
