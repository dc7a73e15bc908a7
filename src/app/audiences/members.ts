import { EVERYONE_ID } from '../../domain/audience/managed.ts';
import { ruleScopeOf } from '../../domain/audience/reference.ts';
import { sharesIn } from '../../domain/audience/shares.ts';
import { get } from '../../domain/catalog/lookup.ts';
import { within } from '../../domain/common/refusal.ts';
import { countRows, spreadRows } from '../../domain/rules/columns/bitset.ts';
import { type RulesInput, ruleFromInput } from '../../domain/rules/input.ts';
import type { Rule } from '../../domain/rules/rule.ts';
import type { Share } from '../../domain/rules/share.ts';
import type { MembershipChange } from '../../projections/membership/membership.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { type Caller, may } from '../access/permissions.ts';
import { checkPageSize, numberCursor, type Page, type PageRequest } from '../paging.ts';
import { personOf } from '../profiles/lookup.ts';
import type { Basics, Reads } from '../services.ts';
import { eventWarningsFor } from './event-warnings.ts';

export type MemberDeps = Basics & Reads<'membership' | 'profiles' | 'selection'>;

export type MemberMove = Pick<MembershipChange, 'entered' | 'at'> & { readonly profileId: string };

const SAMPLES = 10;

export function peopleAt(app: MemberDeps, rows: readonly number[]): Person[] {
  const profiles = rows.flatMap((row) => app.models.profiles.people.profile(row) ?? []);
  return profiles.map((profile) => personOf(app, profile));
}

export async function audienceSize(
  app: MemberDeps,
  caller: Caller,
  audienceId: string,
): Promise<number> {
  app.authorize(caller, 'read');
  return (await app.models.membership.members(audienceId)).size;
}

export function shareOf(part: number, whole: number): number {
  return whole === 0 ? 0 : part / whole;
}

/** Its part of all profiles, from 0 to 1. */
export async function audienceShare(
  app: MemberDeps,
  caller: Caller,
  audienceId: string,
): Promise<number> {
  const size = await audienceSize(app, caller, audienceId);
  return shareOf(size, await audienceSize(app, caller, EVERYONE_ID));
}

export function isBuilding(app: MemberDeps, caller: Caller, audienceId: string): boolean {
  app.authorize(caller, 'read');
  return app.models.membership.isBuilding(audienceId);
}

/** In the order in which this node first saw them. */
export async function audienceMembers(
  app: MemberDeps,
  caller: Caller,
  audienceId: string,
  { first, after }: PageRequest,
): Promise<Page<Person>> {
  app.authorize(caller, 'seePeople');
  checkPageSize(first, app.limits);
  const lastRow = numberCursor(after);

  const members = await app.models.membership.members(audienceId);
  const start = lastRow < 0 ? 0 : members.rank(lastRow);
  const rows = members.sliceArray(start, start + first);
  return {
    nodes: peopleAt(app, rows),
    pageInfo: {
      hasNextPage: start + first < members.size,
      endCursor: rows.at(-1)?.toString() ?? null,
    },
    totalCount: members.size,
  };
}

export interface AudiencePreview {
  readonly size: number;
  readonly total: number;
  readonly share: number;
  readonly samples: readonly Person[];
  readonly warnings: readonly string[];
  readonly rule: Rule;
  /** Each with the threshold that it was counted by, if anyone has a value. */
  readonly shares: readonly Share[];
}

export async function previewAudience(
  app: MemberDeps & Reads<'events'>,
  caller: Caller,
  rules: RulesInput,
): Promise<AudiencePreview> {
  app.authorize(caller, 'read');
  const scope = ruleScopeOf(app.contextFor(caller));
  const { rule, warnings: ofFields } = within('rules', () => ruleFromInput(rules, scope));
  const warnings = [...ofFields, ...(await eventWarningsFor(app, rule))];

  const pinned = await app.models.selection.shares.pinned(rule);
  const rows = await app.models.selection.rowsMatching(pinned);
  const size = countRows(rows);
  const total = countRows(app.models.membership.bitsOf(EVERYONE_ID));
  const samples = may(caller, 'seePeople') ? peopleAt(app, spreadRows(rows, SAMPLES)) : [];
  // A threshold is one person's own value.
  const shares = may(caller, 'seePeople') ? [...sharesIn([pinned]).values()] : [];
  return { size, total, share: shareOf(size, total), samples, warnings, rule, shares };
}

export async function watchMembership(
  app: MemberDeps,
  caller: Caller,
  audience: string,
): Promise<AsyncIterableIterator<MemberMove>> {
  app.authorize(caller, 'seePeople');
  const { id } = get(app.read(caller), 'audiences', audience, 'audience');
  const { membership, profiles } = app.models;
  // Those who are in a new audience from its start have not entered it.
  await membership.catchUp([id]);
  membership.watch([id]);

  const moveOf = (change: MembershipChange): MemberMove[] => {
    if (change.audienceId !== id) return [];
    const { row, entered, at, profileId = profiles.people.peek(row)?.id } = change;
    return profileId === undefined ? [] : [{ profileId, entered, at }];
  };
  return app.feed(caller, (push) =>
    membership.changes.add((changes) => push(changes.flatMap(moveOf))),
  );
}
